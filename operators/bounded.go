package operators

import "flowrestore/internal/picture/raster"

// How far a restored value may go beyond black and white, or beyond its first guess where that is
// further, in [-1, 1] units. A clipped highlight can be about three times as bright as white.
const darkerBy, brighterBy = 0.5, 1.2

// problem is core's Problem.
type problem interface {
	Start() *raster.Planes
	Gradient(x *raster.Planes) *raster.Planes
	Step(z *raster.Planes, spread float64) *raster.Planes
}

// Bounded is a problem whose steps cannot run away, however wrong its parameters are.
type Bounded struct {
	problem
	guess *raster.Planes
}

// NewBounded bounds p around its first guess.
func NewBounded(p problem) Bounded { return Bounded{p, p.Start()} }

// Step is the problem's own, clamped.
func (b Bounded) Step(z *raster.Planes, spread float64) *raster.Planes {
	z = b.problem.Step(z, spread)
	z.EachRow(func(c, y int, row []float32) {
		for i, guess := range b.guess.Row(c, y) {
			row[i] = min(max(row[i], min(guess, -1)-darkerBy), max(guess, 1)+brighterBy)
		}
	})
	return z
}
