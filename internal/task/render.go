package task

import (
	"cmp"
	"context"
	"image"
	"math"
	"sync/atomic"

	"flowrestore/core"
	"flowrestore/internal/network/onnx"
	"flowrestore/internal/numeric/parallel"
	"flowrestore/internal/numeric/resample"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
	"flowrestore/internal/picture/tiling"
)

// WindowSide is the longest side of a tile with its halo. Larger windows waste less on halos, and
// need more memory: two are solved at a time. Tests shrink it.
var WindowSide = 640

// Each call of a GPU has a fixed cost, so its windows are this many times as long. Longer ones gained nothing.
const longerOnGPU = 1.5

// DetailShare says how much of the difference between the two ends a result at t shows. It is one
// curve for all tasks: true results at t = 0.5 lie from 0.16 (upscale) to 0.39 (denoise) of the way.
func DetailShare(t float64) float32 { return float32(math.Pow(t, 1.5)) }

// tiled is a plan at work.
type tiled struct {
	*step
	plan plan
}

func (j tiled) stage() stage {
	p, layout := j.plan, j.layout(WindowSide)
	st := stage{render: j.render, spent: p.spent, usesT: p.calls > 0, keepsGrain: p.grain != nil, reach: layout.Halo + layout.Multiple,
		report: Report{Line: p.did, Untouched: p.solve == nil, Measured: p.figures, Found: p.found, Warnings: p.warnings}}
	if p.whole || p.readsAfar || j.has(detailModelParam.Name) {
		return st
	}
	if p.grain != nil {
		st.reach += j.tuning().Reach.Light + 2*layout.Multiple
	}
	for _, tile := range layout.Tiles(j.bounds) {
		if tile.Min.X == 0 {
			st.bands = append(st.bands, image.Rect(0, tile.Min.Y, j.bounds.Max.X, tile.Max.Y))
		}
	}
	return st
}

// render restores a region tile by tile.
func (j tiled) render(ctx context.Context, v view) error {
	dst, region := v.dst, v.region
	v.progress(0)
	if j.bounds == j.source.Bounds() {
		pixels.Copy(dst, j.image, region.Min.X, region.Min.Y)
	}
	h, err := j.helpers(ctx, v.models)
	if err != nil {
		return err
	}
	side := WindowSide
	if j.plan.calls > 0 && j.plan.parts == nil {
		v.models.Expect(j.plan.calls * raster.Area(region))
	}
	if v.models.Device() != onnx.CPU && !j.plan.bulky {
		side = max(min(int(longerOnGPU*float64(side)), v.models.Side()), side)
	}
	tiles, total := j.tiles(j.layout(side), region), 0
	calls := max(j.plan.calls, 1)
	if j.has("lookahead-map") {
		calls *= 2
	}
	for _, tile := range tiles {
		total += calls * raster.Area(j.windowOf(tile))
	}
	var done atomic.Int64 // pixels that the network has seen
	return eachTile(ctx, core.NetworkOf(v.models), tiles, func(ctx context.Context, flow core.FlowMap, tile image.Rectangle, inCaller bool) error {
		window, left := j.windowOf(tile), calls
		advance := func(by int) {
			now := done.Add(int64(by * raster.Area(window)))
			if left -= by; by > 0 && inCaller && ctx.Err() == nil {
				v.progress(float64(now) / float64(total))
			}
		}
		patch, err := j.solve(ctx, h, core.Denoiser{Map: flow, Lookahead: v.T, Wanted: tile, Called: func() { advance(min(left, 1)) }}, window)
		if err != nil {
			return err
		}
		if j.plan.grain != nil && v.KeepGrain > 0 {
			grain, err := j.plan.grain(ctx, core.Denoiser{Map: flow}, patch.Colour)
			if err != nil {
				return err
			}
			patch.Colour.Mix(1, float32(v.KeepGrain), grain.Repeat(patch.Colour.Channels))
		}
		if stretch, sizes := j.source.Stretch, j.sizes(); stretch.Gain() > 1 {
			r := patch.Colour.Rect
			stretch.Undo(patch.Colour).Mix(1, 1, sizes.Window(j.source.CutOff(sizes.Source(r)), r))
		}
		pixels.Write(dst, region.Min, patch, tile, j.linear)
		advance(left)
		return nil
	})
}

// eachTile works on two tiles at a time, or more for a GPU, if there are the threads for it, and gives an odd one them all.
// It stops at the first error.
func eachTile(ctx context.Context, whole *core.Network, tiles []image.Rectangle,
	work func(ctx context.Context, flow core.FlowMap, tile image.Rectangle, inCaller bool) error) error {
	share := func(flows []core.FlowMap, tiles []image.Rectangle) error {
		return parallel.Queue(ctx, len(flows), len(tiles), func(ctx context.Context, worker, i int) error {
			return work(ctx, flows[worker], tiles[i], worker == 0)
		})
	}
	halves, paired := whole.Halves(), 0
	if halves != nil {
		paired = len(tiles) &^ 1
		if err := share(halves, tiles[:paired]); err != nil {
			return err
		}
	}
	return share([]core.FlowMap{whole}, tiles[paired:])
}

func (j tiled) layout(windowSide int) tiling.Layout {
	const grid = 8 // Windows start on the network's.
	halo := (max(j.plan.halo, j.flowMap.Halo) + grid - 1) / grid * grid
	// Even where the network sees fewer pixels, the result's own take memory.
	side := int(float64(windowSide) / max(cmp.Or(j.plan.zoom, 1), 0.7))
	if j.plan.bulky { // Its windows are smaller, unless most of each would then be halo.
		side = min(max(side*4/5, 8*halo), side*6/5)
	}
	return tiling.Layout{Side: max(side-2*halo, 2*halo), Halo: halo, Multiple: grid}
}

// windowOf returns what must be solved for a tile.
func (j tiled) windowOf(tile image.Rectangle) image.Rectangle {
	if j.plan.whole {
		return j.bounds
	}
	return j.layout(WindowSide).Window(tile, j.bounds)
}

// tiles lists the parts of a region that need work.
func (j tiled) tiles(layout tiling.Layout, region image.Rectangle) []image.Rectangle {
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
func (j tiled) solve(ctx context.Context, h helpers, d core.Denoiser, window image.Rectangle) (pixels.Patch, error) {
	if !j.has("lookahead-map") || d.Lookahead == 0 {
		return j.solveWithFaces(ctx, h, d, window)
	}
	share := j.lookaheadMap(window).Map(func(v float32) float32 { return DetailShare(float64(min(max(v, 0), 1))) })
	detailed, err := j.solveWithFaces(ctx, h, d, window)
	if err != nil {
		return detailed, err
	}
	d.Lookahead = 0
	patch, err := j.solveWithFaces(ctx, h, d, window)
	if err == nil {
		patch.Colour.Mix(1, 1, detailed.Colour.Mix(1, -1, patch.Colour).Multiply(share.Window(patch.Colour.Rect)))
	}
	return patch, err
}

func (j tiled) lookaheadMap(window image.Rectangle) *raster.Planes {
	m := j.images["lookahead-map"]
	sizes := resample.Sizes{From: pixels.Bounds(m).Max, To: j.bounds.Max}
	return sizes.Window(pixels.Grey(m, sizes.Source(window), j.source.Threads), window)
}
