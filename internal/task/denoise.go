package task

import (
	"context"
	"image"

	"flowrestore/core"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

var denoiseRow = row{Task: Task{Name: "denoise", Label: "Denoise", Help: "Remove sensor noise and grain.",
	Params: []Param{noiseParam, photonsParam, strengthParam, keepGrainParam, detailModelParam},
}, prepare: prepareDenoise, degrade: degradeDenoise, stretched: true}

func prepareDenoise(_ context.Context, j *step) (plan, error) { return j.denoising(), nil }

func (j *step) denoising() plan {
	noise := j.noise()
	if noise.isNone() && j.has("noise") {
		return leftAlone("noise is 0")
	}
	if noise.isNone() {
		return leftAlone("no noise was found; if it is noisy, give noise").noting(noise.figures())
	}
	turns := j.turns() // The paper denoises in one call too, so the solvers are the same here.
	solve := func(ctx context.Context, d core.Denoiser, window image.Rectangle) (pixels.Patch, error) {
		x, err := noise.remove(ctx, d, j.source.Read(window), turns)
		return pixels.Patch{Colour: x}, err
	}
	return plan{did: "removed " + j.noiseInWords(noise.measured), figures: noise.figures(), solve: solve, grain: j.changeInLuma,
		calls: turns, halo: j.reachOf(noise)}
}

func degradeDenoise(j *step, x *raster.Planes) (*raster.Planes, error) {
	if !j.has("noise") && !j.has("photons") {
		return nil, badArgument("say how much noise to add: give noise or photons")
	}
	return x, nil
}
