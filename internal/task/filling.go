package task

import (
	"context"
	"fmt"
	"image"
	"slices"
	"sync/atomic"

	"flowrestore/core"
	"flowrestore/internal/fill/holes"
	"flowrestore/internal/fill/regrain"
	"flowrestore/internal/network"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

// filling is a photo with holes.
type filling struct {
	*step
	mask   *Image         // white in the holes; nil if they are the transparent pixels
	source *pixels.Source // hides them
}

// filling takes a mask of the photo's own part. Within a margin of repeats, each hole repeats too.
func (j *step) filling(mask *Image) filling {
	if mask != nil && j.own != j.bounds {
		mask = repeated(mask, j.own.Min)
	}
	return filling{j, mask, pixels.NewSource(j.image, mask, j.linear, j.source.Threads)}
}

// plan counts the holes' pixels, and returns the plan that fills them. That is empty if there are none, or no others.
func (j filling) plan(schedule network.Schedule, refills int) (_ plan, filled int) {
	var count atomic.Int64
	found := holes.Find(j.bounds, j.source.Threads, func(row []float32, y int) {
		j.markHoles(row, 0, y)
		if j.own != j.bounds && y >= j.own.Min.Y && y < j.own.Max.Y {
			for _, mark := range row[j.own.Min.X:j.own.Max.X] {
				count.Add(int64(mark))
			}
		}
	})
	if filled = found.Pixels; j.own != j.bounds {
		filled = int(count.Load())
	}
	if filled == 0 || filled == raster.Area(j.own) {
		return plan{}, filled
	}
	// A few calls carry little far. That is how dust fills, whose many halos are most of its work; and it is
	// enough where patches fill nearly all, and the network only mends their rim.
	const fewCalls, fewNarrow = 4, 0.02
	if float64(found.Narrow) < fewNarrow*float64(found.Pixels) {
		refills = min(refills, fewCalls)
	}
	fill, calls := j.filler(schedule, refills)
	halo := inpaintHalo
	if calls <= fewCalls {
		halo /= 2
	}
	wide, graininess := &wideFills{filling: j, holes: found}, regrain.Measure(j.source)
	solve := func(ctx context.Context, d core.Denoiser, window image.Rectangle) (patch pixels.Patch, err error) {
		y, known := j.source.Raw(window)
		patch.Where, patch.Alpha = j.holesIn(window)
		trusted := known.Clone()
		if !j.usesPaper() {
			if err := wide.paste(ctx, ourGuiding(fill, d.Map), y, trusted, DetailShare(d.Lookahead)); err != nil {
				return patch, err
			}
		}
		guess := firstFill(y, trusted)
		// A patch fill stands, except along its rim, where the network mends the seam.
		known.Mix(1, 1, interior(known).Multiply(trusted))
		patch.Colour, err = fill(ctx, d, guess, known)
		// Grain is a guess, so the faithful end has none. From the slider's middle on it is whole. Patches bring their own.
		if err == nil && d.Lookahead > 0 && !j.usesPaper() {
			patch.Colour.Mix(1, float32(min(2*d.Lookahead, 1)), graininess.Lacking(patch.Colour, patch.Where, j.seed()).Multiply(trusted.Complement()))
		}
		return patch, err
	}
	parts := func(tile image.Rectangle) []image.Rectangle { return found.Parts(tile, halo) }
	did := fmt.Sprintf("filled %d pixels, %.2g%% of the image", filled, 100*float64(filled)/float64(raster.Area(j.own)))
	return plan{did: did, solve: solve, calls: calls, halo: halo, parts: parts, readsAfar: j.mask == nil, theirs: j.theirFill(found)}, filled
}

// theirFill returns what fills a window with someone else's model. In a wide hole, that guides the patches.
func (j filling) theirFill(found *holes.Map) func(context.Context, *network.Foreign, *raster.Planes) (*raster.Planes, error) {
	wide := &wideFills{filling: j, holes: found}
	return func(ctx context.Context, theirs *network.Foreign, ours *raster.Planes) (*raster.Planes, error) {
		y, known := j.source.Raw(ours.Rect.Inset(-inpaintHalo).Intersect(j.bounds))
		if err := wide.paste(ctx, theirGuiding(theirs), y, known, 1); err != nil {
			return nil, err
		}
		narrow := known.Complement().Window(ours.Rect)
		if slices.Max(narrow.Pix) == 0 {
			return y.Window(ours.Rect), nil
		}
		x, err := theirs.Apply(ctx, y, known)
		if err != nil {
			return nil, err
		}
		// Only what they have filled may differ from ours, or a wide hole's fill would shift the narrow ones beside it.
		x = withLowFrequencies(x.Window(ours.Rect).Mix(1, -1, ours).Multiply(narrow).Mix(1, 1, ours), ours)
		return x.Multiply(narrow).Mix(1, 1, y.Window(ours.Rect)), nil
	}
}

// markHoles sets row to 1 where pixels from (x, y) onwards are to be filled, and elsewhere to 0.
func (j filling) markHoles(row []float32, x, y int) {
	switch {
	case j.mask != nil:
		pixels.LoadGrey(row, j.mask, x, y)
		for i, v := range row {
			row[i] = oneIf(v >= 0.5)
		}
	case pixels.HasAlpha(j.image):
		for i, alpha := range pixels.Alpha(j.image, image.Rect(x, y, x+len(row), y+1), 1).Pix {
			row[i] = oneIf(alpha == 0)
		}
	}
}

func oneIf(on bool) float32 {
	if on {
		return 1
	}
	return 0
}

// holesIn returns the pixels to fill, and the alpha that they get. Under a mask alpha is kept,
// except that a transparent hole among opaque pixels is closed: its fill would not show otherwise.
func (j filling) holesIn(window image.Rectangle) (where, alpha *raster.Planes) {
	where = raster.New(window, 1, j.source.Threads)
	where.EachRow(func(_, y int, row []float32) { j.markHoles(row, window.Min.X, y) })
	if !pixels.HasAlpha(j.image) {
		return where, nil
	}
	if j.mask == nil {
		return where, where
	}
	const levels = 11 // across any window
	alpha = pixels.Alpha(j.image, window, where.Threads)
	gaps := alpha.Complement()
	around := gaps.Spread(where.Complement(), levels)
	for i, v := range alpha.Pix {
		if v == 0 && around.Pix[i] < 0.01 {
			alpha.Pix[i] = 1
		}
	}
	return where, alpha
}

// interior is 1 at the pixels that are more than a seam's width from any known one.
func interior(known *raster.Planes) *raster.Planes {
	return known.Smooth(1, 1, 1).Map(func(v float32) float32 { return oneIf(v == 0) })
}
