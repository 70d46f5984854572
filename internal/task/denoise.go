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
}, prepare: prepareDenoise, degrade: degradeDenoise}

func prepareDenoise(_ context.Context, j *Job) (plan, error) {
	noise := j.noise()
	if noise.bands.Sigma() == 0 {
		return leftAlone("no noise was found; if it is noisy, give noise"), nil
	}
	turns := j.turns() // The paper denoises in one call too, so the solvers are the same here.
	return plan{did: "removed " + j.noiseInWords(), calls: turns, solve: func(ctx context.Context, d core.Denoiser, window image.Rectangle) (pixels.Patch, error) {
		x, err := noise.remove(ctx, d, j.source.Read(window), turns)
		return pixels.Patch{Colour: x}, err
	}}, nil
}

func degradeDenoise(j *Job, x *raster.Planes) (*raster.Planes, error) {
	if !j.has("noise") && !j.has("photons") {
		return nil, badArgument("say how much noise to add: give noise or photons")
	}
	return x, nil
}
