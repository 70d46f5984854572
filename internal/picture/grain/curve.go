package grain

import (
	"math"
	"sort"
)

// Curve is a tone curve under which noise has the same strength at every brightness. It keeps
// black and white where they are, and goes straight on beyond them.
type Curve struct {
	knots []float32 // its values at evenly spaced points from -1 to 1
	// Gain is what noise of unit strength becomes under the curve.
	Gain float64
}

// NewCurve returns the curve for noise that is strength(v) times as strong at value v.
func NewCurve(strength func(v float64) float64) Curve {
	const pieces = 512
	sums := make([]float64, pieces+1)
	for i := range pieces {
		sums[i+1] = sums[i] + 2.0/pieces/strength((2*float64(i)+1)/pieces-1)
	}
	c := Curve{make([]float32, len(sums)), 2 / sums[pieces]}
	for i, sum := range sums {
		c.knots[i] = float32(sum*c.Gain - 1)
	}
	return c
}

// Apply takes a value through the curve.
func (c Curve) Apply(v float32) float32 { return interpolate(c.knots, v) }

// Inverse returns the function that undoes Apply.
func (c Curve) Inverse() func(float32) float32 {
	knots, last := make([]float32, 4*len(c.knots)-3), len(c.knots)-1
	for i := range knots {
		v := 2*float32(i)/float32(len(knots)-1) - 1
		k := min(sort.Search(last, func(k int) bool { return c.knots[k+1] >= v }), last-1)
		knots[i] = 2*(float32(k)+(v-c.knots[k])/(c.knots[k+1]-c.knots[k]))/float32(last) - 1
	}
	return func(v float32) float32 { return interpolate(knots, v) }
}

func interpolate(knots []float32, v float32) float32 {
	if v <= -1 || v >= 1 {
		return v
	}
	position := (v + 1) / 2 * float32(len(knots)-1)
	k := min(int(position), len(knots)-2)
	return knots[k] + (position-float32(k))*(knots[k+1]-knots[k])
}

// ShotNoise is the strength of photon noise, in [-1, 1] units, when white is `peak` photons.
// The 3/8 is Anscombe's.
func ShotNoise(peak float64) func(v float64) float64 {
	return func(v float64) float64 { return 2 * math.Sqrt((v+1)/2*peak+3./8) / peak }
}
