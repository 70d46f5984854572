package resample_test

import (
	"image"
	"math"
	"math/rand/v2"
	"testing"

	"flowrestore/internal/numeric/resample"
	"flowrestore/internal/picture/testkit"
)

func TestAddMatchesTheSumOfItsTaps(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	anyRect := func() image.Rectangle {
		return image.Rect(0, 0, 1+rng.IntN(30), 1+rng.IntN(30)).Add(image.Pt(rng.IntN(9)-4, rng.IntN(9)-4))
	}
	for range 100 {
		p, before := testkit.Random(rng, anyRect(), 2), testkit.Random(rng, anyRect(), 2)
		across, down := resample.Bicubic(p.Rect.Dx(), before.Rect.Dx()), resample.Bicubic(p.Rect.Dy(), before.Rect.Dy())
		resample.Add(before.Clone(), p, across, down).EachRow(func(c, y int, row []float32) {
			for x, got := range row {
				want, columns, rows := before.Row(c, y)[x], across[x], down[y-before.Rect.Min.Y]
				for j, v := range rows.Weights {
					for i, u := range columns.Weights {
						want += u * v * p.Row(c, p.Rect.Min.Y+rows.First+j)[columns.First+i]
					}
				}
				if math.Abs(float64(got-want)) > 1e-5 {
					t.Fatalf("%v to %v: (%d, %d) is %g, want %g", p.Rect, before.Rect, x, y, got, want)
				}
			}
		})
	}
}
