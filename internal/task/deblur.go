package task

import (
	"context"
	"image"
	"math"

	"flowrestore/core"
	"flowrestore/internal/estimate"
	"flowrestore/internal/numeric/kernel"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
	"flowrestore/operators"
)

var deblurRow = row{Task: Task{Name: "deblur", Label: "Deblur", Help: "Undo softness, missed focus or camera shake.",
	Params: []Param{
		{Name: "gaussian", Label: "Softness", Help: "The sigma of a Gaussian blur, in pixels.",
			Min: 0, Max: 20, Default: 1, Optional: true, Estimated: true, Group: "blur"},
		{Name: "defocus", Label: "Defocus", Help: "The radius of an out-of-focus disc, in pixels.",
			Min: 0.5, Max: 60, Default: 2, Optional: true, Group: "blur"},
		{Name: "motion", Label: "Motion", Help: "The length of a straight motion blur, in pixels.",
			Min: 1, Max: 200, Default: 7, Optional: true, Group: "blur"},
		{Name: "angle", Label: "Angle", Help: "The motion's direction, in degrees anticlockwise from horizontal.",
			Min: -360, Max: 360, Needs: "motion"},
		{Name: "kernel", Label: "Kernel", Help: "A grey image of how one point of light was spread, centred in it.",
			Type: ImageParam, Optional: true, Group: "blur"},
		noiseParam, photonsParam,
	},
}, prepare: prepareDeblur, degrade: degradeDeblur}

// No kernel is exact, so the data is never trusted more than this much noise would allow.
const (
	leastGivenNoise     = 0.5 / jfif.Levels
	leastEstimatedNoise = 1.5 / jfif.Levels
)

// Shares for tempered: of an estimated blur, whose shape is a guess, and of one that is given too large.
const guessTempering, mostTempering = 0.15, 0.3

func prepareDeblur(_ context.Context, j *Job) (plan, error) {
	k, err := j.kernel()
	if err != nil {
		return plan{}, err
	}
	noise := j.noise()
	if floor := max(noise.level, leastEstimatedNoise); k == nil {
		j.estimates["gaussian"] = estimate.BlurOf(j.source, floor)
		k = tempered(kernel.Gaussian(j.estimates["gaussian"]), guessTempering)
	} else if (j.has("gaussian") || j.has("defocus")) && !j.has("noise") && !j.has("photons") {
		k = tempered(k, min(j.overstatement(estimate.BlurBound(j.source, floor)), mostTempering))
	}
	if kernel.Radius(k) == 0 && !j.has("noise") && !j.has("photons") {
		return leftAlone("no blur was found; if it is blurred, give gaussian, defocus, motion or kernel"), nil
	}
	return deconvolution(j, k, noise), nil
}

// tempered leaves a share of the kernel's light in place. That limits the gain, so that a wrong
// blur oversharpens, and does not draw a maze.
func tempered(k *raster.Planes, share float64) *raster.Planes {
	k.Scale(float32(1-share)).Row(0, 0)[-k.Rect.Min.X] += float32(share)
	return k
}

// overstatement is the share by which the given round blur is plainly more than the photo allows.
func (j *Job) overstatement(bound float64) float64 {
	sigma := j.number("gaussian")
	if j.has("defocus") {
		sigma = j.number("defocus") / 2
	}
	if least := 0.8 * min(sigma, estimate.LargestBound); bound < least {
		return 1 - bound/least
	}
	return 0
}

// kernel returns the blur that the parameters describe, or nil if they describe none.
func (j *Job) kernel() (*raster.Planes, error) {
	switch {
	case j.has("gaussian"):
		return kernel.Gaussian(j.number("gaussian")), nil
	case j.has("defocus"):
		return kernel.Disc(j.number("defocus")), nil
	case j.has("motion"):
		return kernel.Line(j.number("motion"), j.number("angle")), nil
	case !j.has("kernel"):
		return nil, nil
	}
	m := j.images["kernel"]
	k := pixels.Grey(m, pixels.Bounds(m), 1)
	k.Rect = k.Rect.Sub(image.Pt(m.Width/2, m.Height/2))
	if k = kernel.Normalised(k); k == nil {
		return nil, badArgument("kernel is empty: it must show the blur as light on black")
	}
	return k, nil
}

func deconvolution(j *Job, k *raster.Planes, noise noiseModel) plan {
	level := max(noise.level, leastEstimatedNoise)
	if j.has("noise") {
		level = max(noise.level, leastGivenNoise)
	}
	paper := usualPaper
	if j.has("motion") || j.has("kernel") {
		paper = core.Paper{Steps: 50, Alpha: 0.1}
	}
	if j.has("photons") {
		paper.Alpha = 0.9
	}
	solver, calls := j.solver(scaled(deblurSchedule, math.Sqrt(level)), paper)
	halo := 24 + 3*kernel.Radius(k) // undoing a blur reaches several times further than the blur did
	return plan{did: "undid the blur, with " + j.noiseInWords(), calls: calls, halo: halo, solve: func(ctx context.Context, d core.Denoiser, window image.Rectangle) (pixels.Patch, error) {
		y := j.source.Read(window)
		blur := operators.NewBlur(k, window, j.bounds, y.Threads)
		var problem core.Problem = operators.Gaussian{Operator: blur, Observed: y, Guess: y.Mirrored(blur.Domain()), Noise: level}
		if j.has("photons") {
			guess := y.Mirrored(blur.Domain()).Smooth(6./16, 4./16, 1./16)
			problem = operators.Poisson{Operator: blur, Observed: y, Guess: guess, Peak: j.number("photons")}
		}
		x, err := solver.Solve(ctx, d, problem)
		return pixels.Patch{Colour: x}, err
	}}
}

func degradeDeblur(j *Job, x *raster.Planes) (*raster.Planes, error) {
	k, err := j.kernel()
	if err != nil {
		return nil, err
	}
	if k == nil {
		return nil, badArgument("say which blur to apply: give gaussian, defocus, motion or kernel")
	}
	blur := operators.NewBlur(k, x.Rect, x.Rect, x.Threads)
	return blur.Apply(x.Mirrored(blur.Domain())), nil
}
