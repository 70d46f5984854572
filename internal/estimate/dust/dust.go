// Package dust finds specks, hairs, scratches, creases and hot pixels, with the network that
// training/dust makes.
package dust

import (
	"context"
	"image"
	"slices"

	"flowrestore/internal/estimate"
	"flowrestore/internal/network/onnx"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
	"flowrestore/internal/picture/tiling"
)

var layout = tiling.Layout{Side: 512, Halo: 32, Multiple: 8}

// Log odds, chosen on held-out photos. A mark needs one sure pixel, and then takes in the doubtful
// ones around that, which are its soft edge.
const (
	usuallySure, sureRange = 1.5, 8.0 // at an amount of 0.5, and from 0 to 1
	doubtfulBy             = 2.5
	edgeReach              = 3   // pixels
	coarserCaution         = 1.5 // a false alarm in a reduced copy spoils more
)

// Find returns a grey mask that is white on each mark. Amount, from 0 to 1, is how eagerly to look.
func Find(ctx context.Context, source *pixels.Source, amount float64, progress func(done float64)) (*pixels.Image, error) {
	scales, err := reductions(source)
	if err != nil {
		return nil, err
	}
	finder, err := onnx.OpenDustFinder(source.Threads)
	if err != nil {
		return nil, err
	}
	defer finder.Close()
	mask := pixels.New(source.Image.Width, source.Image.Height, 1, pixels.U8)
	for _, n := range scales {
		sure := usuallySure - sureRange*(amount-0.5) + coarserCaution*float64(min(n-1, 1))
		bounds := raster.Reduce(source.Bounds(), n)
		tiles := layout.Tiles(bounds)
		for i, tile := range tiles {
			odds, err := oddsIn(ctx, finder, source, layout.Window(tile, bounds), n)
			if err != nil {
				return nil, err
			}
			if mark(mask, odds, tile, n, float32(sure)); n == 1 {
				progress(float64(i+1) / float64(len(tiles)))
			}
		}
	}
	return mask, nil
}

// reductions lists the sizes to look at. The network knows marks up to about 12 pixels wide. Wider ones
// come with a fine scan, which is large or soft; in a small, sharp photo they are part of the scene.
func reductions(source *pixels.Source) ([]int, error) {
	const coarsest, smallest, large, soft = 8, 96, 3000, 1.1 // a reduction, and then pixels
	size, scales := source.Bounds().Size(), []int{1}
	for n := 1; n < coarsest && min(size.X, size.Y)/n >= 2*smallest; n *= 2 {
		softness, err := estimate.SoftnessAt(source, n)
		if err != nil || softness < soft && max(size.X, size.Y)/n < large {
			return scales, err
		}
		scales = append(scales, 2*n)
	}
	return scales, nil
}

// oddsIn runs the network on a window of the photo, reduced by n.
func oddsIn(ctx context.Context, finder *onnx.Aide, source *pixels.Source, window image.Rectangle, n int) (*raster.Planes, error) {
	var colour, known *raster.Planes
	var err error
	if n == 1 {
		colour, known = source.Raw(window)
	} else if colour, known, err = source.Reduced(ctx, raster.Enlarge(window, n).Intersect(source.Bounds()), n); err != nil {
		return nil, err
	}
	if slices.Min(known.Pix) < 1 {
		colour = colour.Spread(known, 5)
	}
	if colour = colour.Mirrored(raster.Align(window, layout.Multiple)); colour.Channels == 1 {
		colour = colour.Repeat(3)
	}
	colour.Map(func(v float32) float32 { return min(max(v, -1), 1) })
	odds, height, width := raster.New(colour.Rect, 1, colour.Threads), colour.Rect.Dy(), colour.Rect.Dx()
	err = finder.Run(ctx, onnx.Tensor{Data: odds.Pix, Shape: []int{1, 1, height, width}}, onnx.Tensor{Data: colour.Pix, Shape: []int{1, 3, height, width}})
	odds = odds.Window(window)
	for i, share := range known.Pix {
		if share < 1 { // What is transparent is not to be filled.
			odds.Pix[i] = -100
		}
	}
	return odds, err
}

// mark whitens the marks that lie in a tile of the photo reduced by n.
func mark(mask *pixels.Image, odds *raster.Planes, tile image.Rectangle, n int, sure float32) {
	for y := tile.Min.Y; y < tile.Max.Y; y++ {
		for i, here := range odds.Row(0, y)[tile.Min.X-odds.Rect.Min.X:][:tile.Dx()] {
			if here < sure-doubtfulBy {
				continue
			}
			pixel := image.Rect(0, 0, 1, 1).Add(image.Pt(tile.Min.X+i, y))
			if slices.Max(odds.Window(pixel.Inset(-edgeReach).Intersect(odds.Rect)).Pix) < sure {
				continue
			}
			cell := pixels.View(mask, raster.Enlarge(pixel, n).Intersect(pixels.Bounds(mask)))
			for v := range cell.Height {
				for u := range cell.Width {
					pixels.Row(cell, v)[u] = 255
				}
			}
		}
	}
}
