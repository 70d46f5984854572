package task

import (
	"context"

	"flowrestore/core"
	"flowrestore/internal/picture/grain"
	"flowrestore/internal/picture/raster"
	"flowrestore/operators"
)

// filler improves a guess wherever it is not known.
type filler func(ctx context.Context, d core.Denoiser, guess, known *raster.Planes) (*raster.Planes, error)

// filler takes one call of a network that was taught holes, and the schedule with any other.
func (j *Job) filler(schedule core.Fast) (_ filler, calls int) {
	if !j.mends || j.usesPaper() {
		solver, calls := j.solver(schedule, usualPaper)
		return func(ctx context.Context, d core.Denoiser, guess, known *raster.Planes) (*raster.Planes, error) {
			mask := operators.Mask{Known: known}
			return solver.Solve(ctx, d, operators.Gaussian{Operator: mask, Observed: mask.Apply(guess), Guess: guess})
		}, calls
	}
	direct := core.Direct{Turns: j.turns(), Seed: j.seed()}
	direct.Sigma, direct.Grain = grain.Holes()
	return func(ctx context.Context, d core.Denoiser, guess, known *raster.Planes) (*raster.Planes, error) {
		x, err := direct.Solve(ctx, d, unobserved{grain.MarkHoles(guess, known)})
		if err != nil {
			return nil, err
		}
		if guess.Channels == 1 {
			x = x.Weigh(1./3, 1./3, 1./3)
		}
		return x.Mix(1, 1, guess.Mix(1, -1, x).Multiply(known)), nil
	}, direct.Turns
}

// firstFill interpolates smoothly across what is not known. The trainer does the same.
func firstFill(y, known *raster.Planes) *raster.Planes {
	const levels, rounds = 8, 12 // of the pyramid, and of diffusion, which takes out its creases
	x := y.Spread(known, levels)
	kept, holes := y.Clone().Multiply(known), known.Clone().Map(func(v float32) float32 { return 1 - v })
	for range rounds {
		x = x.Smooth(0.5, 0.25).Multiply(holes).Mix(1, 1, kept)
	}
	return x
}
