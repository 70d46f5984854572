package task

import (
	"context"
	"image"

	"flowrestore/core"
	"flowrestore/internal/network/conditioning"
	"flowrestore/internal/numeric/resample"
	"flowrestore/internal/numeric/vector"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
	"flowrestore/operators"
)

// enlarging has the filters that enlarge a photo by a whole factor.
type enlarging struct {
	*step
	drawn bool // it may be text or line art
}

// enlargingHalo is the context that one enlargement needs, in the pixels that it gives.
func enlargingHalo(scale int) int { return 8 * scale }

// undoing enlarges the photo, and undoes its damage as it does. The plan has only what follows from that
// damage: its figures, its grain, the end of the line, and as halo the photo's pixels that it needs beyond the usual.
func (j enlarging) undoing(scale int) (f filter, p plan) {
	f.needs = func(wanted image.Rectangle) image.Rectangle { return raster.Reduce(wanted, scale) }
	var noise noiseModel
	if j.has("noise") || j.usesPaper() || !j.flowMap.KnowsMixes {
		noise = j.noise()
		if p.figures = noise.figures(); j.usesPaper() {
			noise = noiseModel{} // Algorithm 1 removes it as it goes.
		} else if !noise.isNone() {
			p.did = ", and removed " + j.noiseInWords(noise.measured)
		}
	} else {
		measured := j.mix()
		p.figures = measured.figures()
		if m := measured.sharpened(j.number(sharpenParam.Name)); !m.isExact() {
			if !m.isNone() {
				p.did = ", and removed " + m.inWords()
			}
			p.halo, p.grain = j.coarseReach(m.coarse)+int(j.earlyShare(m)*float64(j.tuning().Reach.Usual)/2), j.grainOf(m.noise)
			f.apply = func(ctx context.Context, d core.Denoiser, y *raster.Planes, _ image.Rectangle) (*raster.Planes, error) {
				return j.undo(ctx, d, m, y, scale)
			}
			return f, p
		}
		noise = j.allowedNoise()
	}
	if !noise.isNone() {
		p.halo, p.grain = j.reachOf(noise), j.grainOf(noise)
	}
	f.apply = func(ctx context.Context, d core.Denoiser, y *raster.Planes, _ image.Rectangle) (*raster.Planes, error) {
		// Noise is cheapest to remove, and best known, before it is enlarged.
		y, err := noise.remove(ctx, core.Denoiser{Map: d.Map}, y, 1)
		if err != nil {
			return nil, err
		}
		return j.enlarged(ctx, d, y, scale)
	}
	return f, p
}

// allowedNoise includes the doubtful grain, which enlarging would turn into hatching.
func (j enlarging) allowedNoise() noiseModel {
	measured := j.reading().Noise
	n := measuredNoise(measured, measured.Allowed, 1, j.source.Channels)
	n.bands.Clipped = j.withinRange()
	return n
}

// again enlarges by 4 what has been doubled, by a filter that needed that reach.
func (j enlarging) again(reach int) filter {
	doubled := raster.Enlarge(j.source.Bounds(), 2)
	return filter{func(wanted image.Rectangle) image.Rectangle {
		return raster.Reduce(wanted, 4).Inset(-enlargingHalo(2) - 2*reach).Intersect(doubled)
	}, func(ctx context.Context, d core.Denoiser, y *raster.Planes, wanted image.Rectangle) (*raster.Planes, error) {
		return j.enlarged(ctx, d, y.Window(raster.Reduce(wanted, 4)), 4)
	}}
}

// usesFiner reports that a clean enlargement is made at half its size, and finished by the finer head.
// That takes half as long, but would leave a faint halo around ink on paper.
func (j enlarging) usesFiner(scale int) bool {
	return scale == finerScale && j.flowMap.KnowsMixes && !j.usesPaper() && !j.drawn
}

func (j enlarging) solverFor(scale int) (solver, int) {
	damage := conditioning.Enlargement{Scale: scale}
	if j.usesFiner(scale) {
		damage = conditioning.Enlargement{Scale: scale / 2, Finer: true}
	}
	return j.directSolver(core.Direct{Damage: damage, Spread: 1}, agreeing(j.tuning().Upscale, float64(scale)))
}

// enlarged finds the clean image whose reduction is y.
func (j enlarging) enlarged(ctx context.Context, d core.Denoiser, y *raster.Planes, scale int) (*raster.Planes, error) {
	problem := operators.Gaussian{Operator: operators.NewDownscale(y.Rect, scale), Observed: y}
	if j.usesFiner(scale) {
		problem.Guess = resample.Enlarge(y, scale/2)
	} else {
		problem.Guess = problem.Step(resample.Enlarge(y, scale), 1)
	}
	solver, _ := j.solverFor(scale)
	if j.usesPaper() || j.image.Sample == pixels.F32 || j.source.Stretch.Gain() != 1 {
		return solver.Solve(ctx, d, problem)
	}
	return solver.Solve(ctx, d, clipped{problem})
}

// clipped keeps a solution true to the observation in spite of the clipping that it is about to get.
type clipped struct{ core.Problem }

func (c clipped) Step(z *raster.Planes, spread float64) *raster.Planes {
	const harmless = 0.004 // an overshoot of half an 8-bit step
	z = c.Problem.Step(z.Clamp(), spread)
	if vector.Clamp(z.Pix, harmless) {
		return c.Problem.Step(z, spread)
	}
	return z
}
