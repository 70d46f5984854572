// Package operators holds the degradations: each one's forward model, data gradient and data
// step. It knows no network.
//
// Its types are the project's own; programs use package plugin.
package operators

import (
	"math"

	"flowrestore/internal/picture/raster"
)

// Linear is a linear degradation H.
type Linear interface {
	// Apply returns H x.
	Apply(x *raster.Planes) *raster.Planes
	// Adjoint returns H' y.
	Adjoint(y *raster.Planes) *raster.Planes
	// correct adds to z the d that minimises |H d - residual|² + mu |d|², and returns z. It may reuse residual.
	correct(z, residual *raster.Planes, mu float64) *raster.Planes
}

// Gaussian is an observation y = H x + white Gaussian noise.
type Gaussian struct {
	Operator        Linear
	Observed, Guess *raster.Planes
	Noise           float64 // its deviation, in [-1, 1] units
}

// Start returns a copy of the first guess.
func (g Gaussian) Start() *raster.Planes { return g.Guess.Clone() }

// Gradient returns that of |H x - y|². As in the paper's experiments, there is no factor of 1/2.
func (g Gaussian) Gradient(x *raster.Planes) *raster.Planes {
	return g.Operator.Adjoint(g.Operator.Apply(x).Mix(2, -2, g.Observed))
}

// Step minimises |H x - y|²/Noise² + |x - z|²/spread², in place.
func (g Gaussian) Step(z *raster.Planes, spread float64) *raster.Planes {
	residual := g.Operator.Apply(z).Mix(-1, 1, g.Observed)
	return g.Operator.correct(z, residual, g.Noise*g.Noise/(spread*spread))
}

// Poisson is an observation of photon counts: y = Poisson(Peak * H x)/Peak, with x from 0 to 1.
type Poisson struct {
	Operator        *Blur
	Observed, Guess *raster.Planes
	Peak            float64
}

// Shadows are taken to be at least this bright, from 0 to 1, where the likelihood divides by it.
const darkest = 0.06

// Start returns a copy of the first guess.
func (p Poisson) Start() *raster.Planes { return p.Guess.Clone() }

// Gradient returns that of the negative log-likelihood, the sum of u - y log u over the rates u.
// In shadows it is made no steeper than Gaussian's, or a whole step along it would overshoot more each time.
func (p Poisson) Gradient(x *raster.Planes) *raster.Planes {
	const steepest = 2
	rates := p.Operator.Apply(x)
	rates.EachRow(func(c, y int, row []float32) {
		for i, observed := range p.Observed.Row(c, y) {
			row[i] = (row[i] - observed) / max(2*(row[i]+1), 1.0/steepest)
		}
	})
	return p.Operator.Adjoint(rates)
}

// Step is Gaussian's, with each pixel's variance taken from its rate at z.
func (p Poisson) Step(z *raster.Planes, spread float64) *raster.Planes {
	residual := p.Operator.Apply(z)
	weights := residual.Like()
	residual.EachRow(func(c, y int, row []float32) {
		weight := weights.Row(c, y)
		for i, observed := range p.Observed.Row(c, y) {
			rate := max((row[i]+1)/2, darkest)
			if observed == 1 { // A file clips at white, so the true count was this or more.
				deviation := 2 * math.Sqrt(float64(rate)/p.Peak)
				observed = row[i] + float32(deviation*meanAbove((1-1/p.Peak-float64(row[i]))/deviation))
			}
			row[i], weight[i] = observed-row[i], darkest/rate
		}
	})
	mu := 4 * darkest / p.Peak / (spread * spread)
	return z.Mix(1, 1, p.Operator.weightedCorrection(residual, weights, mu))
}

// meanAbove returns the mean of a standard normal variable, given that it is above a.
func meanAbove(a float64) float64 {
	if a > 5 {
		return a + 1/a
	}
	return math.Sqrt(2/math.Pi) * math.Exp(-a*a/2) / math.Erfc(a/math.Sqrt2)
}
