package core

import (
	"context"

	"flowrestore/internal/picture/grain"
	"flowrestore/internal/picture/raster"
)

// New noise, in sigmas at full lookahead, for the network to make texture from. It is the trainer's.
const directFresh = 0.4

// Direct is Algorithm 1 cut to a single round, for a network that knows the first guess's error as
// a kind of noise. It ends on the data step.
type Direct struct {
	Sigma  float64
	Grain  grain.Code
	Turns  int     // mirror images to average over
	Spread float64 // how far the data step may move the result, in sigmas
	Seed   uint64
}

// Solve runs the round.
func (s Direct) Solve(ctx context.Context, d Denoiser, problem Problem) (*raster.Planes, error) {
	d.Rough = true
	y := problem.Start().AddNoise(directFresh*s.Sigma*d.Lookahead, s.Seed, 0)
	x, err := MeanOfTurns(s.Turns, func(turn int) (*raster.Planes, error) { return d.remove(ctx, y, s.Sigma, s.Grain, turn) })
	if err != nil {
		return nil, err
	}
	return problem.Step(x, s.Spread*s.Sigma), nil
}
