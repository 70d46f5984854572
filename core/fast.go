package core

import (
	"context"
	"image"
	"math"

	"flowrestore/internal/network/conditioning"
	"flowrestore/internal/picture/grain"
	"flowrestore/internal/picture/raster"
)

// Fast keeps Algorithm 1's three steps, but solves the data step and runs a short schedule.
type Fast struct {
	Steps    int
	From, To float64     // the denoiser's sigma at the first and last step; between, it is log-spaced
	Grain    grain.Bands // the kind of noise that the denoiser is told of, at sigma 1; zero for white
	Spread   float64     // how far the data step may move the iterate, in sigmas
	Momentum float64     // the share of the last move that is made again

	// The lookahead acts on this many of the last steps. Over many it runs away into false texture.
	DetailSteps int
	Fresh       float64 // new noise at each of those, in sigmas, at full lookahead

	// Describe, if not nil, says what to tell a network that was trained on the error that each step leaves.
	// It takes the step, counted from 1, and its sigma.
	Describe func(step int, sigma float64) (float64, conditioning.Vector)

	// Reach, if not 0, is how many pixels a step carries an error. Each call then covers only what can
	// still reach the wanted part. The rest keeps what the data step made of it.
	Reach int

	Rough     bool // the denoiser may be rough, except in the last few steps
	EndOnData bool // the result agrees with the observation
	Seed      uint64

	// Damage, if not nil, stands in for Describe.
	Damage func(step int, sigma float64) conditioning.Damage
}

// IsTaught reports that the network knows these very steps.
func (f Fast) IsTaught() bool { return f.Describe != nil || f.Damage != nil }

// Solve runs the schedule.
func (f Fast) Solve(ctx context.Context, d Denoiser, problem Problem) (x *raster.Planes, err error) {
	if f.Grain == (grain.Bands{}) {
		f.Grain = grain.White(1)
	}
	lookahead := d.Lookahead
	var last *raster.Planes
	x = problem.Start()
	for k := range f.Steps {
		left := f.Steps - 1 - k
		sigma := f.To * math.Pow(f.From/f.To, float64(left)/float64(max(f.Steps-1, 1)))
		if d.Lookahead = 0; left < f.DetailSteps {
			d.Lookahead = lookahead
		}
		d.Rough = f.Rough && (left >= tuningOf(d.Map).ExactSteps || f.IsTaught())
		// The data step takes the new noise out again wherever the observation has something to say.
		x = problem.Step(x.AddNoise(f.Fresh*sigma*d.Lookahead, f.Seed, k), f.Spread*sigma)
		if x, err = within(f.needed(d, x.Rect, left), x, func(part *raster.Planes) (*raster.Planes, error) {
			return f.denoise(ctx, d, part, sigma, k)
		}); err != nil {
			return nil, err
		}
		if f.Momentum > 0 && left > 0 {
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

// needed is the part of a window that a call must cover, with so many steps left after it.
func (f Fast) needed(d Denoiser, window image.Rectangle, left int) image.Rectangle {
	if f.Reach == 0 || d.Wanted.Empty() {
		return window
	}
	g := d.Map.Geometry()
	return raster.Align(d.Wanted.Inset(-g.Halo-left*f.Reach), g.Multiple).Intersect(window)
}

// within changes only the part r of x.
func within(r image.Rectangle, x *raster.Planes, change func(*raster.Planes) (*raster.Planes, error)) (*raster.Planes, error) {
	if r == x.Rect {
		return change(x)
	}
	part, err := change(x.Window(r))
	if err != nil {
		return nil, err
	}
	return x.Paste(part), nil
}

func (f Fast) denoise(ctx context.Context, d Denoiser, x *raster.Planes, sigma float64, k int) (*raster.Planes, error) {
	if !f.IsTaught() {
		return d.Denoise(ctx, x, f.Grain.Times(sigma), k)
	}
	damage := f.damageAt(k+1, sigma)
	return d.remove(ctx, x.AddNoise(tuningOf(d.Map).DetailNoise*conditioning.Sigma(damage)*d.Lookahead, f.Seed, f.Steps+k), damage, k)
}

func (f Fast) damageAt(step int, sigma float64) conditioning.Damage {
	if f.Damage != nil {
		return f.Damage(step, sigma)
	}
	sigma, vector := f.Describe(step, sigma)
	return conditioning.Encoded{Sigma: sigma, Vector: vector}
}
