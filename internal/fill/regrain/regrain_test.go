package regrain

import (
	"image"
	"math"
	"testing"

	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
	"flowrestore/internal/picture/testkit"
)

func lacking(filled, where *raster.Planes) *raster.Planes {
	painted := func(p *raster.Planes) *pixels.Image {
		return testkit.Paint(p.Rect.Dx(), p.Rect.Dy(), p.Channels, pixels.U16, func(x, y, c int) float32 { return (p.At(c, x, y) + 1) / 2 })
	}
	mask := painted(where.Clone().Map(func(v float32) float32 { return 2*v - 1 }))
	return Measure(pixels.NewSource(painted(filled), mask, false, 1)).Lacking(filled, where, 1)
}

func TestAFillGetsTheGrainThatItLacksAndNoEdge(t *testing.T) {
	r := image.Rect(0, 0, 128, 128)
	where, scene := raster.New(r, 1, 1), raster.New(r, 3, 1)
	scene.EachRow(func(c, y int, row []float32) {
		for x := range row {
			if row[x] = float32(x/56%2) - 0.5 + 0.01*float32(c); math.Hypot(float64(x%64-50), float64(y%64-32)) < 8 {
				where.Set(0, x, y, 1)
			}
		}
	})
	white := scene.Like().AddNoise(0.05, 7, 0)
	for name, noise := range map[string]*raster.Planes{"white": white, "film": white.Smooth(0.5, 0.25).Repeat(3).Scale(3)} {
		inHoles := noise.Clone().Multiply(where)
		for kept, want := range map[float32][2]float64{0: {0.8, 1.2}, 1: {0, 0.5}} {
			filled := scene.Clone().Mix(1, 1, noise).Mix(1, kept-1, inHoles)
			added := lacking(filled, where)
			if share := math.Sqrt(testkit.Dot(added, added) / testkit.Dot(inHoles, inHoles)); share < want[0] || share > want[1] {
				t.Errorf("a fill with %g of the %s grain gets %.2f more", kept, name, share)
			}
			if name == "film" && testkit.Farthest(added, added.Repeat(3)) > 1e-3 {
				t.Error("grey grain became coloured")
			}
		}
	}
	grass := white.Clone().Multiply(scene.Clone().Map(func(v float32) float32 { return v + 0.51 })).Multiply(where.Complement())
	if added := lacking(grass.Mix(1, 1, scene), where); testkit.Farthest(added, added.Like()) > 0.01 {
		t.Error("an edge, or one part's texture, passed for grain")
	}
}
