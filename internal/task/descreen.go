package task

import (
	"context"
	"fmt"
	"image"

	"flowrestore/core"
	"flowrestore/internal/estimate/screen"
	"flowrestore/internal/picture/grain"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
	"flowrestore/operators"
)

var descreenRow = row{Task: Task{Name: "descreen", Label: "Descreen", Help: "Remove the dots of a printed halftone, or a paper's regular texture.",
	Params: []Param{strengthParam},
}, prepare: prepareDescreen, degrade: undrawn("descreen")}

func prepareDescreen(ctx context.Context, j *step) (plan, error) {
	if min(j.image.Width, j.image.Height) < screen.LeastSide {
		return leftAlone("it is too small to find a screen in, which takes %[1]dx%[1]d pixels", screen.LeastSide), nil
	}
	found := screen.Find(ctx, j.source)
	if found == nil {
		return leftAlone("no halftone or regular texture was found across it"), ctx.Err()
	}
	kind, k := "a regular texture", found.Kernel()
	if found.Halftone > 0.5 {
		kind = "a halftone"
	}
	// What the filter leaves, and its rings, count as noise: in each octave, a share of the screen's depth.
	const ofTexture = 0.3
	var left noiseModel
	for octave, ofHalftone := range [grain.Octaves]float64{0.2, 0.65, 0.36} {
		left.bands.Luma[octave] = (ofTexture + (ofHalftone-ofTexture)*found.Halftone) * found.Depth
	}
	left.bands.Chroma = left.bands.Luma
	reach := j.tuning().Reach.Usual / 2
	solve := func(ctx context.Context, d core.Denoiser, window image.Rectangle) (pixels.Patch, error) {
		// Most of the halo is the filter's, and the network is spared that.
		seen := raster.Align(d.Wanted.Inset(-reach), 8).Intersect(window)
		x, err := left.remove(ctx, d, unscreened(j.source.Read(window), k, j.bounds).Window(seen), j.turns())
		return pixels.Patch{Colour: x}, err
	}
	did := fmt.Sprintf("removed %s with a period of %s pixels, at %g degrees", kind, figure(found.Period), found.Angle)
	return j.withoutPaper(plan{did: did, figures: figures{"period": found.Period, "angle": found.Angle},
		solve: solve, calls: j.turns(), halo: k.Rect.Max.X + reach, bulky: true}), ctx.Err()
}

// unscreened filters a window onto a photo. A reflection would break the pattern at the photo's
// edge, and leave a band of it there; so what the filter takes out is carried on beyond the edge instead.
func unscreened(y, k *raster.Planes, photo image.Rectangle) *raster.Planes {
	const rounds, overRelaxation = 3, 1.5
	filter := operators.NewBlur(k, y.Rect, photo, y.Threads)
	x := filter.Apply(y.Mirrored(filter.Domain()))
	if y.Rect.In(photo.Inset(1)) {
		return x
	}
	around := y.Rect.Inset(-k.Rect.Max.X / 2)
	filter = operators.NewBlur(k, around, photo, y.Threads)
	pattern := raster.New(filter.Domain(), y.Channels, y.Threads)
	for range rounds {
		whole := x.Mirrored(pattern.Rect).Mix(1, overRelaxation, pattern).Paste(y)
		smooth := filter.Apply(whole)
		x = smooth.Window(y.Rect)
		pattern.Paste(smooth.Mix(-1, 1, whole.Window(around)))
	}
	return x
}
