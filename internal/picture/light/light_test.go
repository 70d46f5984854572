package light

import (
	"math"
	"testing"
)

func TestCurvesArePowerLaws(t *testing.T) {
	for curve, exponent := range map[Curve]float64{Encoded: 1, Halfway: 1.7, Linear: 2.4} {
		from := curve.Inverse()
		for v := float32(-1); v < 40; v += 0.013 {
			at := (float64(v+1)/2 + 0.055) / 1.055
			want, slope := math.Pow(at, exponent), exponent*math.Pow(at, exponent-1)/2/1.055
			for _, ratio := range []float64{float64(curve.To(v)) / want, float64(curve.Slope(v)) / slope, float64((from(curve.To(v)) + 2) / (v + 2))} {
				if !(math.Abs(ratio-1) < 1e-5) {
					t.Fatalf("with exponent %g, at %g, a value is %g times what it should be", exponent, v, ratio)
				}
			}
		}
	}
}
