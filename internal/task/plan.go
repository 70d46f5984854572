package task

import (
	"context"
	"fmt"
	"image"

	"flowrestore/core"
	"flowrestore/internal/network"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

// plan is a recipe's answer to one photo. Its rectangles are in the result's pixels.
type plan struct {
	// solve restores a window, and is called for two at a time. If it is nil, the photo needs nothing.
	solve func(context.Context, core.Denoiser, image.Rectangle) (pixels.Patch, error)
	// grain, if not nil, returns the luma of the noise that was taken out of a window, which solve restored to x.
	grain func(ctx context.Context, d core.Denoiser, x *raster.Planes) (*raster.Planes, error)
	// theirs, if not nil, returns what someone else's model makes of the window that ours restored. Left out, that model is simply shown the photo.
	theirs func(ctx context.Context, theirs *network.Foreign, ours *raster.Planes) (*raster.Planes, error)
	faces  planFaces
	halo   int     // context that a window needs around its tile
	zoom   float64 // the network's pixels to one of the result's, along a side, if not 1
	bulky  bool    // it holds many spectra, so its windows are smaller
	calls  int     // of the network, for each window; with none, t changes nothing
	// parts, if not nil, returns the parts of a tile that need any work.
	parts     func(tile image.Rectangle) []image.Rectangle
	whole     bool    // the task cannot be tiled
	readsAfar bool    // it reads pixels beyond its window, which other windows change
	spent     float64 // the share of the progress that preparing took

	// For the report.
	did      string // what was measured and done
	warnings []string
	figures  figures
	found    *Image // what was estimated, in the form of the parameter that could give it
}

// leftAlone is the plan that changes nothing.
func leftAlone(reason string, args ...any) plan {
	return plan{did: leftAloneBecause + fmt.Sprintf(reason, args...)}
}

// noting returns the plan with more figures. Those that it has already stand.
func (p plan) noting(more ...figures) plan {
	p.figures = merged(append([]figures{p.figures}, more...)...)
	return p
}

// windows is a picture that is computed a window at a time, and never held whole. It may give more than is asked for.
type windows func(context.Context, core.Denoiser, image.Rectangle) (*raster.Planes, error)

// windows returns the photo as it is.
func (p *photo) windows() windows {
	return func(_ context.Context, _ core.Denoiser, r image.Rectangle) (*raster.Planes, error) {
		return p.source.Read(r), nil
	}
}

// filter makes one picture of another.
type filter struct {
	// needs returns the part of the first that a window of the second depends on. If it is nil, that is the same window.
	needs func(image.Rectangle) image.Rectangle
	// apply is given that part, which it may reuse.
	apply func(ctx context.Context, d core.Denoiser, y *raster.Planes, wanted image.Rectangle) (*raster.Planes, error)
}

// then returns the picture after a filter.
func (w windows) then(f filter) windows {
	return func(ctx context.Context, d core.Denoiser, wanted image.Rectangle) (*raster.Planes, error) {
		needed := wanted
		if f.needs != nil {
			needed = f.needs(wanted)
		}
		y, err := w(ctx, d, needed)
		if err != nil {
			return nil, err
		}
		return f.apply(ctx, d, y, wanted)
	}
}

// faithful returns the picture as it is at t = 0. Its calls are not counted as progress.
func (w windows) faithful() windows {
	return func(ctx context.Context, d core.Denoiser, r image.Rectangle) (*raster.Planes, error) {
		return w(ctx, core.Denoiser{Map: d.Map}, r)
	}
}
