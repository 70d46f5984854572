package task

import (
	"context"

	"flowrestore/core"
	"flowrestore/internal/network"
	"flowrestore/internal/network/conditioning"
	"flowrestore/internal/picture/raster"
	"flowrestore/operators"
)

// filler improves a guess wherever it is not known.
type filler func(ctx context.Context, d core.Denoiser, guess, known *raster.Planes) (*raster.Planes, error)

// filler runs the schedule. A network that was trained on holes starts with one call of that kind, and then needs fewer.
func (j *step) filler(schedule network.Schedule, refills int) (_ filler, calls int) {
	if !j.flowMap.KnowsMixes || j.usesPaper() {
		solver, calls := j.solver(agreeing(schedule, 1), usualPaper)
		return solvedBy(solver), calls
	}
	first, rest := core.Direct{Damage: conditioning.Holes{}, Turns: 1, Seed: j.seed()}, agreeing(j.tuning().Refill, 1)
	rest.Steps, rest.Seed = j.steps(refills)-1, j.seed()
	return func(ctx context.Context, d core.Denoiser, guess, known *raster.Planes) (*raster.Planes, error) {
		x, err := first.Solve(ctx, d, unobserved{conditioning.MarkHoles(guess, known)})
		if err != nil {
			return nil, err
		}
		if guess.Channels == 1 {
			x = x.Weigh(1./3, 1./3, 1./3)
		}
		return solvedBy(rest)(ctx, d, x.Mix(1, 1, guess.Mix(1, -1, x).Multiply(known)), known)
	}, 1 + rest.Steps
}

func solvedBy(s solver) filler {
	return func(ctx context.Context, d core.Denoiser, guess, known *raster.Planes) (*raster.Planes, error) {
		mask := operators.Mask{Known: known}
		return s.Solve(ctx, d, operators.Gaussian{Operator: mask, Observed: mask.Apply(guess), Guess: guess})
	}
}

// firstFill interpolates smoothly across what is not known. The trainer does the same.
func firstFill(y, known *raster.Planes) *raster.Planes {
	const levels, rounds = 8, 12 // of the pyramid, and of diffusion, which takes out its creases
	x := y.Spread(known, levels)
	kept, holes := y.Clone().Multiply(known), known.Complement()
	for range rounds {
		x = x.Smooth(0.5, 0.25).Multiply(holes).Mix(1, 1, kept)
	}
	return x
}
