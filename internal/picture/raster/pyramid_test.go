package raster

import (
	"image"
	"math"
	"testing"
)

func TestSmoothMirrorsAtTheEdgesHoweverSmallThePlanes(t *testing.T) {
	taps := []float32{0.3, 0.2, 0.1, 0.05}
	for _, size := range []image.Point{{1, 1}, {2, 9}, {9, 2}, {7, 7}, {13, 11}} {
		p := New(image.Rectangle{Max: size}.Add(image.Pt(-3, 5)), 2, 1).AddNoise(1, 0, 0)
		padded := p.Mirrored(p.Rect.Inset(-3))
		p.Smooth(taps...).EachRow(func(c, y int, row []float32) {
			for x, got := range row {
				var want float32
				for i := range 7 * 7 {
					u, v := i%7-3, i/7-3
					want += taps[max(u, -u)] * taps[max(v, -v)] * padded.At(c, p.Rect.Min.X+x+u, y+v)
				}
				if math.Abs(float64(got-want)) > 1e-5 {
					t.Fatalf("%v: (%d, %d) is %g, want %g", size, x, y, got, want)
				}
			}
		})
	}
}
