package dust

import (
	"image"
	"math"
	"testing"

	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/testkit"
)

func sourceOf(m *pixels.Image) *pixels.Source { return pixels.NewSource(m, nil, false, 1) }

// cracked draws ragged, half-opaque cracks down a photo, 90 pixels apart.
func cracked(m *pixels.Image) *pixels.Image {
	return testkit.Paint(m.Width, m.Height, 3, pixels.U8, func(x, y, c int) float32 {
		u, w := float64(x), float64(y)
		distance := math.Abs(math.Remainder(u+0.3*w+7*math.Sin(w/23)+1.2*math.Sin(w/3.1+u/40), 90))
		cover := min(max(1.6+0.7*math.Sin(w/7.3)-distance, 0), 1) * (0.75 + 0.2*math.Sin(w/4.7))
		v := testkit.At(m, x, y, c)
		return v + (0.95-v)*float32(cover)
	})
}

func TestASurveyTellsACrackedPhotoFromAGoodOne(t *testing.T) {
	for _, name := range []string{"astronaut", "chelsea", "coffee"} {
		good := testkit.Photo(t, name, image.Rect(100, 0, 400, 300))
		for want, m := range map[bool]*pixels.Image{false: good, true: cracked(good)} {
			if survey, err := Look(t.Context(), testkit.Models(t), sourceOf(m)); err != nil || survey.Marked() != want {
				t.Errorf("%s, cracked %v: %+v, %v", name, want, survey, err)
			}
		}
	}
}

func TestSamplesAreFewAndWithinThePicture(t *testing.T) {
	for _, size := range []image.Point{{1, 1}, {768, 769}, {5, 9000}, {6000, 4000}} {
		area := 0
		for _, window := range samples(size) {
			if area += window.Dx() * window.Dy(); window.Empty() || !window.In(image.Rectangle{Max: size}) {
				t.Errorf("%v is sampled at %v", size, window)
			}
		}
		if area == 0 || area > 600_000 {
			t.Errorf("%v is sampled at %d pixels", size, area)
		}
	}
}
