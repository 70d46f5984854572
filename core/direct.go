package core

import (
	"context"

	"flowrestore/internal/network/conditioning"
	"flowrestore/internal/picture/raster"
)

// Direct is Algorithm 1 cut to a single round, for a network that knows the first guess's error as
// a kind of noise. It ends on the data step.
type Direct struct {
	Sigma  float64
	Grain  conditioning.Vector
	Turns  int     // mirror images to average over
	Spread float64 // how far the data step may move the result, in sigmas
	Seed   uint64

	// Damage, if not nil, stands in for Sigma and Grain.
	Damage conditioning.Damage
}

// Solve runs the round.
func (s Direct) Solve(ctx context.Context, d Denoiser, problem Problem) (*raster.Planes, error) {
	if d.Rough = true; s.Damage == nil {
		s.Damage = conditioning.Encoded{Sigma: s.Sigma, Vector: s.Grain}
	}
	sigma := conditioning.Sigma(s.Damage)
	y := problem.Start().AddNoise(tuningOf(d.Map).DetailNoise*sigma*d.Lookahead, s.Seed, 0)
	x, err := MeanOfTurns(s.Turns, func(turn int) (*raster.Planes, error) { return d.remove(ctx, y, s.Damage, turn) })
	if err != nil {
		return nil, err
	}
	return problem.Step(x, s.Spread*sigma), nil
}
