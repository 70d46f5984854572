package task

import (
	"context"
	"image"
	"math"
	"sync"

	"flowrestore/core"
	"flowrestore/internal/fill/holes"
	"flowrestore/internal/fill/patchfill"
	"flowrestore/internal/network"
	"flowrestore/internal/picture/raster"
)

const (
	// A wide hole takes its patches from a margin as wide as itself, within these bounds.
	leastMargin, mostMargin = 64, 256
	// A hole and margin of more pixels than this is filled at a reduced size, to bound memory.
	largestFill = 1_200_000
	// Our network guides the patches from a copy in which the hole is this deep, and has this much context around it.
	guideDepth, guideContext = 8, 32
	// Fills are kept for neighbouring tiles until they hold this many samples.
	keptFillSamples = 16 << 20
)

// wideFills fills each wide hole as a whole, so that it looks the same whichever tile or preview
// asks. It is safe for concurrent use.
type wideFills struct {
	filling filling
	holes   *holes.Map
	mutex   sync.Mutex
	kept    map[int]wideFill
	samples int
}

// guiding is what says how a wide hole is laid out.
type guiding struct {
	// reduction is given the hole's box and its depth, in the photo's pixels.
	reduction func(box image.Rectangle, depth int) int
	context   int // in the reduced copy's pixels
	fill      func(ctx context.Context, guess, known *raster.Planes) (*raster.Planes, error)
}

// ourGuiding has the flow map fill a copy that is small enough for it to bridge the hole.
func ourGuiding(fill filler, flow core.FlowMap) guiding {
	return guiding{func(_ image.Rectangle, depth int) int { return depth/guideDepth + 1 }, guideContext,
		func(ctx context.Context, guess, known *raster.Planes) (*raster.Planes, error) {
			return fill(ctx, core.Denoiser{Map: flow}, guess, known)
		}}
}

// theirGuiding has someone else's model fill a copy of which the hole takes half of its window.
func theirGuiding(theirs *network.Foreign) guiding {
	half := theirs.Side() / 2
	return guiding{func(box image.Rectangle, _ int) int { return (max(box.Dx(), box.Dy()) + half - 1) / half }, half/2 - 1,
		func(ctx context.Context, guess, known *raster.Planes) (*raster.Planes, error) {
			x, err := theirs.Apply(ctx, guess, known)
			if err != nil {
				return nil, err
			}
			return x.Mix(1, 1, guess.Mix(1, -1, x).Multiply(known)), nil
		}}
}

type wideFill struct {
	*patchfill.Fill // nil if there was nothing to copy
	reduction       int
}

// paste writes the fills into a window, and marks their pixels as trusted.
func (w *wideFills) paste(ctx context.Context, g guiding, window, trusted *raster.Planes, sharpness float32) error {
	for index, box := range w.holes.Wide {
		if box = box.Intersect(window.Rect); box.Empty() {
			continue
		}
		fill, err := w.fill(ctx, g, index)
		if err != nil {
			return err
		}
		if fill.Fill == nil {
			continue
		}
		colour := fill.Soft.Grow(fill.reduction, box).Mix(1-sharpness, sharpness, fill.Sharp.Grow(fill.reduction, box))
		for y := box.Min.Y; y < box.Max.Y; y++ {
			for x := box.Min.X; x < box.Max.X; x++ {
				if trusted.At(0, x, y) == 0 && w.holes.InWide(index, x, y) {
					trusted.Set(0, x, y, 1)
					for c := range window.Channels {
						window.Set(c, x, y, colour.At(c, x, y))
					}
				}
			}
		}
	}
	return nil
}

func (w *wideFills) fill(ctx context.Context, g guiding, index int) (wideFill, error) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if fill, ok := w.kept[index]; ok {
		return fill, nil
	}
	box := w.holes.Wide[index]
	r := box.Inset(-min(max(min(box.Dx(), box.Dy()), leastMargin), mostMargin)).Intersect(w.filling.bounds)
	fill := wideFill{reduction: int(math.Ceil(math.Sqrt(float64(raster.Area(r)) / largestFill)))}
	colour, known, err := w.filling.source.Reduced(ctx, r, fill.reduction)
	if err != nil {
		return fill, err
	}
	known.Map(func(v float32) float32 { return oneIf(v > 0.999) })
	guide := patchfill.Guide{Reduction: (g.reduction(box, fill.reduction*patchfill.Depth(known)) + fill.reduction - 1) / fill.reduction}
	n := guide.Reduction * fill.reduction
	small, share, err := w.filling.source.Reduced(ctx, r.Union(box.Inset(-g.context*n)).Intersect(w.filling.bounds), n)
	if err != nil {
		return fill, err
	}
	share.Map(func(v float32) float32 { return oneIf(v > 0.5) })
	if guide.Planes, err = g.fill(ctx, firstFill(small, share), share); err != nil {
		return fill, err
	}
	if fill.Fill, err = patchfill.Run(ctx, colour, known, guide, w.filling.seed()); err != nil {
		return fill, err
	}
	if w.samples += 2 * len(colour.Pix); w.kept == nil || w.samples > keptFillSamples {
		w.kept, w.samples = map[int]wideFill{}, 2*len(colour.Pix)
	}
	w.kept[index] = fill
	return fill, nil
}
