package task

import (
	"cmp"
	"context"
	"image"
	"math"

	"flowrestore/core"
	"flowrestore/internal/numeric/resample"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
	"flowrestore/internal/picture/tiling"
)

// WindowSide is the longest side of a tile with its halo. Larger windows waste less on halos, and
// need more memory. Tests shrink it.
var WindowSide = 896

// DetailShare says how much of the difference between the two ends a result at t shows. It is one
// curve for all tasks: true results at t = 0.5 lie from 0.16 (upscale) to 0.39 (denoise) of the way.
func DetailShare(t float64) float32 { return float32(math.Pow(t, 1.5)) }

// Render restores a region into dst, tile by tile.
func (j *Job) Render(ctx context.Context, network *core.Network, dst *Image, region image.Rectangle, t float64, progress func(float64)) error {
	progress = orSilent(progress)
	var err error
	if j.inner != nil {
		err = j.renderWrapped(ctx, network, dst, region, t, 2, func(done float64) { progress(min(done, 0.999)) })
	} else {
		err = j.render(ctx, network, dst, region, t, func(done float64) { progress(j.plan.spent + (1-j.plan.spent)*done) })
	}
	if err == nil {
		progress(1)
	}
	return cmp.Or(err, ctx.Err())
}

func (j *Job) render(ctx context.Context, network *core.Network, dst *Image, region image.Rectangle, t float64, progress func(float64)) error {
	progress(0)
	if j.task.resize == nil {
		pixels.Copy(dst, j.image, region.Min.X, region.Min.Y)
	}
	layout := j.layout(network)
	tiles, total, done := j.tiles(layout, region), 0.0, 0.0
	windows := make([]image.Rectangle, len(tiles))
	for i, tile := range tiles {
		if windows[i] = layout.Window(tile, j.bounds); j.plan.whole {
			windows[i] = j.bounds
		}
		total += float64(raster.Area(windows[i]))
	}
	expected := float64(j.plan.calls)
	if j.has("lookahead-map") {
		expected *= 2
	}
	for i, tile := range tiles {
		if err := ctx.Err(); err != nil {
			return err
		}
		share, calls := float64(raster.Area(windows[i]))/total, 0.0
		denoiser := core.Denoiser{Map: network, Lookahead: t, Called: func() {
			calls++
			progress(done + share*min(calls/expected, 1)*0.999)
		}}
		patch, err := j.solve(ctx, denoiser, windows[i])
		if err != nil {
			return err
		}
		if stretch, sizes := j.source.Stretch, j.sizes(); stretch.Gain() > 1 {
			r := patch.Colour.Rect
			stretch.Undo(patch.Colour).Mix(1, 1, sizes.Window(j.source.CutOff(sizes.Source(r)), r))
		}
		pixels.Write(dst, region.Min, patch, tile, j.linear)
		done += share
	}
	return ctx.Err()
}

func (j *Job) layout(network *core.Network) tiling.Layout {
	const grid = 8 // Windows start on the network's.
	halo := (max(j.plan.halo, network.Geometry().Halo) + grid - 1) / grid * grid
	// Even where the network sees fewer pixels, the result's own take memory.
	side := int(float64(WindowSide) / max(cmp.Or(j.plan.zoom, 1), 0.7))
	return tiling.Layout{Side: max(side-2*halo, 2*halo), Halo: halo, Multiple: grid}
}

// tiles lists the parts of a region that need work.
func (j *Job) tiles(layout tiling.Layout, region image.Rectangle) []image.Rectangle {
	switch {
	case j.plan.solve == nil:
		return nil
	case j.plan.whole:
		return []image.Rectangle{region}
	case j.plan.parts == nil:
		return layout.Tiles(region)
	}
	var parts []image.Rectangle
	for _, tile := range layout.Tiles(region) {
		parts = append(parts, j.plan.parts(tile)...)
	}
	return parts
}

// solve restores a window. With a lookahead map it solves at 0 and at t, and blends the two.
func (j *Job) solve(ctx context.Context, d core.Denoiser, window image.Rectangle) (pixels.Patch, error) {
	if !j.has("lookahead-map") || d.Lookahead == 0 {
		return j.plan.solve(ctx, d, window)
	}
	share := j.lookaheadMap(window).Map(func(v float32) float32 { return DetailShare(float64(min(max(v, 0), 1))) })
	detailed, err := j.plan.solve(ctx, d, window)
	if err != nil {
		return detailed, err
	}
	d.Lookahead = 0
	patch, err := j.plan.solve(ctx, d, window)
	if err == nil {
		patch.Colour.Mix(1, 1, detailed.Colour.Mix(1, -1, patch.Colour).Multiply(share.Window(patch.Colour.Rect)))
	}
	return patch, err
}

func (j *Job) lookaheadMap(window image.Rectangle) *raster.Planes {
	m := j.images["lookahead-map"]
	sizes := resample.Sizes{From: pixels.Bounds(m).Max, To: j.bounds.Max}
	return sizes.Window(pixels.Grey(m, sizes.Source(window), j.source.Threads), window)
}
