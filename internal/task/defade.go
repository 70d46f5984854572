package task

import (
	"context"
	"image"
	"math"

	"flowrestore/core"
	"flowrestore/internal/estimate/fading"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

var toneParam = Param{Name: "tone", Label: "Tone", Help: "Whether a sepia or other one-toned print keeps its tone, or becomes neutral grey.",
	Type: ChoiceParam, Choices: []string{"keep", "neutral"}}

var defadeRow = row{Task: Task{Name: "defade", Label: "Restore Faded Colors", Help: "Undo faded dyes, a colour cast, yellowing and lost contrast.",
	Params: []Param{toneParam, strengthParam},
}, prepare: prepareDefade, degrade: fade}

func prepareDefade(ctx context.Context, j *step) (plan, error) {
	found, err := fading.Measure(ctx, j.models, j.source)
	if err != nil {
		return plan{}, err
	}
	neutral := j.values["tone"] == "neutral" && j.source.Channels == 3
	var p plan
	switch {
	case found.LikelyFaded() && neutral:
		p = j.pixelByPixel("restored the contrast, and made it neutral grey", found.Neutral().Undo)
	case found.LikelyFaded() && found.OneToned():
		p = j.pixelByPixel("restored the contrast of a one-toned print", found.Undo)
	case found.LikelyFaded():
		p = j.pixelByPixel("restored faded colours and contrast", found.Undo)
	case neutral:
		p = j.pixelByPixel("made it neutral grey; it has not faded", func(y *raster.Planes) *raster.Planes { return jfif.Luma(y).Repeat(3) })
	default:
		p = leftAlone("it does not look faded")
	}
	if neutral && found.InColour() {
		p.warnings = []string{"it seems to have colours of its own, which tone=neutral removes"}
	}
	return p, nil
}

// pixelByPixel is the plan for a change that needs no context and no flow map.
func (j *step) pixelByPixel(did string, change func(*raster.Planes) *raster.Planes) plan {
	return plan{did: did, solve: func(_ context.Context, _ core.Denoiser, window image.Rectangle) (pixels.Patch, error) {
		return pixels.Patch{Colour: change(j.source.Read(window))}, nil
	}}
}

// fade ages a print as decades in an album do: the cyan dye loses half of its density, and the paper yellows.
func fade(_ *step, x *raster.Planes) (*raster.Planes, error) {
	const deepest = 0.005 // the share of the light that a new print's black reflects
	kept, paper := [3]float64{0.5, 0.72, 0.76}, [3]float64{0.92, 0.86, 0.72}
	x.EachRow(func(c, _ int, row []float32) {
		for i, v := range row {
			light := deepest + (1-deepest)*pixels.FromSRGB(max(float64(v+1)/2, 0))
			row[i] = float32(2*pixels.ToSRGB(paper[c]*math.Pow(light, kept[c])) - 1)
		}
	})
	return x, nil
}
