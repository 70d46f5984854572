package task

import (
	"context"
	"fmt"
	"image"
	"sync/atomic"

	"flowrestore/core"
	"flowrestore/internal/picture/grain"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
	"flowrestore/operators"
)

var upscaleRow = row{Task: Task{Name: "upscale", Label: "Upscale", Help: "Enlarge, with sharp edges.",
	Params: []Param{
		{Name: "scale", Label: "Scale", Help: "How many times wider and taller.", Type: IntegerParam, Min: 2, Max: 4, Default: 2},
		noiseParam,
	},
}, prepare: prepareUpscale, degrade: degradeUpscale, resize: upscaledSize}

func upscaledSize(j *Job) (image.Point, error) { return j.bounds.Max.Mul(int(j.number("scale"))), nil }

func prepareUpscale(_ context.Context, j *Job) (plan, error) {
	scale, noise := int(j.number("scale")), j.noise()
	sigma, code := grain.Enlarged(scale)
	solver, calls := j.directSolver(core.Direct{Sigma: sigma, Grain: code, Spread: 1}, scaled(upscaleSchedule, float64(scale)))
	solve := func(ctx context.Context, d core.Denoiser, window image.Rectangle) (patch pixels.Patch, err error) {
		small := raster.Reduce(window, scale)
		y := j.source.Read(small)
		if !j.usesPaper() { // Noise is cheapest to remove, and best known, before it is enlarged.
			if y, err = noise.remove(ctx, core.Denoiser{Map: d.Map}, y, 1); err != nil {
				return patch, err
			}
		}
		problem := operators.Gaussian{Operator: operators.NewDownscale(small, scale), Observed: y, Guess: operators.Enlarge(y, scale)}
		problem.Step(problem.Guess, 1)
		if patch.Colour, err = solver.Solve(ctx, d, problem); err != nil {
			return patch, err
		}
		if !j.usesPaper() && j.image.Sample != pixels.F32 {
			agreeWithinRange(patch.Colour, problem)
		}
		patch.Alpha = enlargedAlpha(j.source, small, scale)
		return patch, nil
	}
	return plan{did: fmt.Sprintf("enlarged %d times, with %s", scale, j.noiseInWords()), solve: solve, calls: calls, scale: scale, halo: 48}, nil
}

// agreeWithinRange keeps x true to the observation in spite of the clipping that it is about to get.
func agreeWithinRange(x *raster.Planes, problem core.Problem) {
	const rounds, harmless = 4, 1.004 // an overshoot of half an 8-bit step
	for range rounds {
		var overshoots atomic.Bool
		x.EachRow(func(_, _ int, row []float32) {
			for i, v := range row {
				if v > harmless || v < -harmless {
					row[i] = min(max(v, -1), 1)
					overshoots.Store(true)
				}
			}
		})
		if !overshoots.Load() {
			return
		}
		problem.Step(x, 1)
	}
}

func enlargedAlpha(source *pixels.Source, small image.Rectangle, scale int) *raster.Planes {
	if !pixels.HasAlpha(source.Image) {
		return nil
	}
	return operators.Enlarge(pixels.Alpha(source.Image, small, source.Threads), scale).Map(snapAlpha)
}

// snapAlpha clips, and takes out the rounding that would leave opaque floats a hair below 1.
func snapAlpha(v float32) float32 {
	if v > 1-1e-6 {
		return 1
	}
	return max(v, 0)
}

func degradeUpscale(j *Job, x *raster.Planes) (*raster.Planes, error) {
	scale := int(j.number("scale"))
	small := image.Rectangle{Max: x.Rect.Max.Div(scale)}
	if small.Empty() {
		return nil, badArgument("the image is %dx%d, too small to reduce by %d", x.Rect.Dx(), x.Rect.Dy(), scale)
	}
	return operators.NewDownscale(small, scale).Apply(x.Window(raster.Enlarge(small, scale))), nil
}
