package task

import (
	"context"
	"image"

	"flowrestore/core"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

var denoiseRow = row{Task: Task{Name: "denoise", Label: "Denoise", Help: "Remove sensor noise and grain.",
	Params: []Param{noiseParam, photonsParam},
}, prepare: prepareDenoise, degrade: degradeDenoise, stretched: true}

func prepareDenoise(_ context.Context, j *Job) (plan, error) { return j.denoising(), nil }

func (j *Job) denoising() plan {
	noise := j.noise()
	if noise.isNone() && j.has("noise") {
		return leftAlone("noise is 0")
	}
	if noise.isNone() {
		return leftAlone("no noise was found; if it is noisy, give noise")
	}
	turns := j.turns() // The paper denoises in one call too, so the solvers are the same here.
	solve := func(ctx context.Context, d core.Denoiser, window image.Rectangle) (pixels.Patch, error) {
		x, err := noise.remove(ctx, d, j.source.Read(window), turns)
		return pixels.Patch{Colour: x}, err
	}
	return plan{did: "removed " + j.noiseInWords(), solve: solve, calls: turns, halo: reachFor(noise.bands.Sigma()) + noise.coarse.reach()}
}

func degradeDenoise(j *Job, x *raster.Planes) (*raster.Planes, error) {
	if !j.has("noise") && !j.has("photons") {
		return nil, badArgument("say how much noise to add: give noise or photons")
	}
	return x, nil
}
