package core

import (
	"context"
	"math"

	"flowrestore/internal/grain"
	"flowrestore/internal/raster"
)

// Fast keeps Algorithm 1's three steps, but solves the data step and runs a short schedule.
type Fast struct {
	Steps    int
	From, To float64     // the denoiser's sigma at the first and last step; between, it is log-spaced
	Grain    grain.Bands // the kind of noise that the denoiser is told of, at sigma 1
	Spread   float64     // how far the data step may move the iterate, in sigmas
	Momentum float64     // the share of the last move that is made again

	// The lookahead acts on this many of the last steps. Over many it runs away into false texture.
	DetailSteps int
	Fresh       float64 // new noise at each of those, in sigmas, at full lookahead
	FreshPower  float64
	FreshFirst  bool // it goes in before the data step, and so stays only where the data is silent

	EndOnData bool // the result agrees with the observation
	Seed      uint64
	Turns     int
}

// Solve runs the schedule.
func (f Fast) Solve(ctx context.Context, d Denoiser, problem Problem) (*raster.Planes, error) {
	lookahead := d.Lookahead
	if f.Grain == (grain.Bands{}) {
		f.Grain = grain.White(1)
	}
	x := problem.Start()
	var last *raster.Planes
	for k := range f.Steps {
		sigma := f.To * math.Pow(f.From/f.To, float64(f.Steps-1-k)/float64(max(f.Steps-1, 1)))
		d.Lookahead = 0
		fresh := 0.0
		if k >= f.Steps-f.DetailSteps {
			d.Lookahead = lookahead
			fresh = f.Fresh * sigma * math.Pow(lookahead, f.FreshPower)
		}
		if f.FreshFirst {
			x.AddNoise(fresh, f.Seed, k)
		}
		x = problem.Step(x, f.Spread*sigma)
		if !f.FreshFirst {
			x.AddNoise(fresh, f.Seed, k)
		}
		var err error
		if x, err = d.Denoise(ctx, x, f.Grain.Times(sigma), k*f.Turns); err != nil {
			return nil, err
		}
		if f.Momentum > 0 && k < f.Steps-1 {
			now := x.Clone()
			if last != nil {
				x.Mix(float32(1+f.Momentum), float32(-f.Momentum), last)
			}
			last = now
		}
	}
	if f.EndOnData {
		x = problem.Step(x, f.Spread*f.To)
	}
	return x, nil
}
