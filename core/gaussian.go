package core

import (
	"context"
	"math"

	"flowrestore/internal/picture/raster"
)

// Gaussian is the exact flow map to independent pixels drawn from N(0, Sigma²). It makes the
// mathematics testable with no network.
type Gaussian struct{ Sigma float64 }

// Velocity implements FlowMap.
func (g Gaussian) Velocity(ctx context.Context, x *raster.Planes, at Times) (*raster.Planes, error) {
	return x.Clone().Scale(float32(g.slope(at.S, at.T))), ctx.Err()
}

// Geometry implements FlowMap.
func (Gaussian) Geometry() Geometry { return Geometry{Multiple: 1, Side: 960, SMax: 1} }

// spread is sigma_t, the deviation of x_t.
func (g Gaussian) spread(t float64) float64 { return math.Hypot(t*g.Sigma, 1-t) }

// slope is v/x = (sigma_t/sigma_s - 1)/(t - s), in a form that also holds at t = s.
func (g Gaussian) slope(s, t float64) float64 {
	return ((s+t)*(g.Sigma*g.Sigma+1) - 2) / (g.spread(s) * (g.spread(s) + g.spread(t)))
}
