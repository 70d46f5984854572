package operators

import (
	"image"
	"math"
	"testing"

	"flowrestore/internal/numeric/kernel"
	"flowrestore/internal/picture/raster"
)

func TestNoiseGainsAreThoseOfTheDataStep(t *testing.T) {
	const mu = 0.01
	k, r := kernel.Line(9, 30), image.Rect(0, 0, 300, 300)
	passed := NewBlur(k, r, r.Inset(-1), 1).correction(raster.New(r, 1, 1).AddNoise(1, 0, 0), mu).Window(r.Inset(20))
	var variance, want float64
	for _, v := range passed.Clone().Mix(1, -1, passed.Shrink(8).Grow(8, passed.Rect)).Pix {
		variance += float64(v*v) / float64(len(passed.Pix))
	}
	for octave, gain := range kernel.ResponseOf(k).NoiseGains(mu) {
		want += gain * gain * 0.75 / math.Pow(4, float64(octave))
	}
	if math.Abs(variance/want-1) > 0.05 {
		t.Errorf("the step leaves a variance of %g, but its gains say %g", variance, want)
	}
}
