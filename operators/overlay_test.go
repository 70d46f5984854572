package operators

import (
	"image"
	"slices"
	"testing"

	"flowrestore/internal/numeric/kernel"
	"flowrestore/internal/picture/light"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/testkit"
)

func TestNoiseIsNotTakenForAnOverlayButASharpDotIs(t *testing.T) {
	const noise = 0.05
	r := image.Rect(0, 0, 200, 200)
	blur := NewBlur(kernel.Gaussian(1.6), r, r, 1)
	scene := pixels.NewSource(testkit.Photo(t, "chelsea", r.Add(image.Pt(100, 40))), nil, false, 1).Read(r).Mirrored(blur.domain)
	for _, curve := range []light.Curve{light.Encoded, light.Halfway, light.Linear} {
		y := blur.Apply(scene.Clone().Map(curve.To)).Map(curve.Inverse()).AddNoise(noise, 1, 0)
		if least := slices.Min(NewExposure(blur, y, curve, noise).trust.Pix); least < 1 {
			t.Errorf("curve %d: a pixel that is only blurred and noisy is trusted by %g", curve, least)
		}
		y.Set(0, 90, 90, y.At(0, 90, 90)+1.2)
		if trust := NewExposure(blur, y, curve, noise).trust.At(0, 90, 90); trust > 0 {
			t.Errorf("curve %d: a sharp dot is trusted by %g", curve, trust)
		}
	}
}
