package operators

import (
	"image"
	"math"
	"math/rand/v2"
	"testing"

	"flowrestore/internal/numeric/kernel"
	"flowrestore/internal/picture/raster"
	"flowrestore/internal/picture/testkit"
)

func TestUnevenCorrectionReachesTheWeightedMinimum(t *testing.T) {
	const mu = 0.05
	rng, r := rand.New(rand.NewPCG(10, 10)), image.Rect(0, 0, 40, 32)
	blur := NewBlur(kernel.Line(7, 30), r, r, 1)
	positive := func() *raster.Planes {
		return testkit.Random(rng, blur.frame, 3).Map(func(v float32) float32 { return float32(math.Pow(3, float64(v))) })
	}
	residual, weights, firmness := testkit.Random(rng, blur.frame, 3), positive(), positive()
	slope := func(d *raster.Planes) float64 {
		misses := blur.Apply(d).Mix(1, -1, residual.Window(r)).Multiply(weights.Window(r))
		g := blur.Adjoint(misses).Mix(1, mu, firmness.Window(d.Rect).Multiply(d)).Window(r.Inset(6))
		return math.Sqrt(testkit.Dot(g, g))
	}
	d := blur.uneven(residual, weights, firmness, mu)
	if left := slope(d) / slope(d.Like()); left > 0.01 {
		t.Errorf("the objective's gradient fell only to %g", left)
	}
}
