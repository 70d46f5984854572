package plugin

import (
	"image"
	"math"
	"strings"
	"testing"

	"flowrestore/internal/picture/raster"
	"flowrestore/internal/picture/testkit"
)

// coin is 0 or 1, at random but always the same for one place.
func coin(x, y int) float32 { return float32(raster.Hash(uint64(x<<20+y)) >> 63) }

func TestWhatOnlyLooksLikeDamageIsLeftAlone(t *testing.T) {
	for name, example := range map[string]struct {
		task  string
		value func(x, y, c int) float32
	}{
		"a bar code": {"auto", func(x, y, _ int) float32 { return coin(x/4, y/4) }},
		"pixel art":  {"auto", func(x, y, c int) float32 { return 0.2 + 0.5*coin(x/8, y/8+c/2*100) }},
		"lines of print": {"descreen", func(x, y, _ int) float32 {
			return 0.95 - 0.8*coin(x/2, y/3)*step(y%14 < 8)
		}},
		"bricks": {"descreen", func(x, y, _ int) float32 {
			along := x + y/12%2*15
			return 0.3 + 0.1*coin(along/30, y/12) + 0.4*step(y%12 < 2 || along%30 < 2) + 0.05*float32(math.Sin(float64(x+y)/40))
		}},
	} {
		if _, report := reported(testkit.Paint(192, 192, 3, U8, example.value), example.task); !report.Untouched {
			t.Errorf("%s: %s", name, report.Line)
		}
	}
}

func TestOnlyAWrongMotionIsWarnedOf(t *testing.T) {
	streaked := damaged(testkit.Photo(t, "astronaut", image.Rect(100, 200, 292, 392)), "deblur motion=13 angle=20 noise=1")
	for task, want := range map[string]bool{"deblur motion=13 angle=20": false, "deblur motion=20 angle=100": true} {
		var report Report
		restored(Request{Image: streaked, Task: task, Region: image.Rect(0, 0, 8, 8), Report: &report})
		if strings.Contains(strings.Join(report.Warnings, ""), "stripes") != want {
			t.Errorf("%s: the warnings are %q", task, report.Warnings)
		}
	}
}

func TestAnEnlargedPhotoIsNotDeblurredIntoSquares(t *testing.T) {
	const zoom, turn = 7.3, 0.02
	photo := testkit.Photo(t, "astronaut", image.Rect(170, 60, 240, 130))
	enlarged := testkit.Paint(384, 384, 3, U8, func(x, y, c int) (sum float32) {
		u, v := 2+(float64(x)+turn*float64(y))/zoom, 2+(float64(y)-turn*float64(x))/zoom
		for i := range 4 {
			a, b := int(u)+i%2, int(v)+i/2
			sum += testkit.At(photo, a, b, c) * float32((1-math.Abs(u-float64(a)))*(1-math.Abs(v-float64(b))))
		}
		return sum
	})
	if _, report := reported(enlarged, "deblur"); report.Measured["defocus"] > 0 || report.Measured["shake"] > 0 {
		t.Error(report.Line)
	}
}
