package task

import (
	"context"
	"image"

	"flowrestore/core"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

// Controls are what can be changed without looking at the photo again.
type Controls struct{ T, Strength, KeepGrain float64 }

var (
	strengthParam = Param{Name: "strength", Label: "Strength", Help: "How much of the change to keep: 0 is the photo as it was, and 1 the whole result.",
		Max: 1, Default: 1}
	keepGrainParam = Param{Name: "keep-grain", Label: "Keep grain", Help: "How much of the removed grain to put back, without its colour.", Max: 1}
	sharpenParam   = Param{Name: "sharpen", Label: "Sharpen", Help: "How much of the measured softness to undo: 0 for none, and over 1 for more.",
		Max: 2, Default: 1}
)

func (s settings) controls(t float64) Controls {
	c := Controls{T: t, Strength: 1, KeepGrain: s.number(keepGrainParam.Name)}
	if s.has(strengthParam.Name) {
		c.Strength = s.number(strengthParam.Name)
	}
	return c
}

// blended returns a stage that heeds Strength.
func blended(st stage, before *Image, shape Image) stage {
	render := st.render
	st.render = func(ctx context.Context, v view) error {
		strength := v.Strength
		v.Strength = 1
		if err := render(ctx, v); err != nil || strength == 1 {
			return err
		}
		const rowsAtOnce = 32
		line, old := make([]float32, v.dst.Width*v.dst.Channels), make([]float32, v.dst.Width*v.dst.Channels)
		for top := 0; top < v.dst.Height && ctx.Err() == nil; top += rowsAtOnce {
			strip := unchanged(before, shape, image.Rect(0, top, v.dst.Width, top+rowsAtOnce).Add(v.region.Min).Intersect(v.region))
			for y := range strip.Height {
				pixels.Load(line, v.dst, 0, top+y)
				pixels.Load(old, strip, 0, y)
				pixels.Weaken(line, old, v.dst.Channels, float32(strength))
				pixels.Store(v.dst, 0, top+y, line)
			}
		}
		return ctx.Err()
	}
	return st
}

// changeInLuma is the grain of a plan that removes only noise.
func (j *step) changeInLuma(_ context.Context, _ core.Denoiser, x *raster.Planes) (*raster.Planes, error) {
	return jfif.Luma(j.source.Read(x.Rect).Mix(1, -1, x)), nil
}

// grainOf is the grain of a plan that does more. It denoises the photo apart, and resizes what that takes out.
func (j *step) grainOf(noise noiseModel) func(context.Context, core.Denoiser, *raster.Planes) (*raster.Planes, error) {
	if noise.isNone() {
		return nil
	}
	sizes := j.sizes()
	return func(ctx context.Context, d core.Denoiser, x *raster.Planes) (*raster.Planes, error) {
		const grid = 8 // the network's
		window := raster.Align(sizes.Source(x.Rect).Inset(-j.tuning().Reach.Light), grid).Intersect(j.source.Bounds())
		quiet, err := noise.remove(ctx, core.Denoiser{Map: d.Map}, j.source.Read(window), 1)
		if err != nil {
			return nil, err
		}
		grain, err := j.changeInLuma(ctx, d, quiet)
		return sizes.Window(grain.Window(sizes.Source(x.Rect)), x.Rect), err
	}
}
