// Package dust finds specks, hairs, scratches, creases and hot pixels, with the network that
// training/dust makes.
package dust

import (
	"context"
	"image"
	"slices"

	"flowrestore/internal/network"
	"flowrestore/internal/numeric/parallel"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

// Find returns a grey mask that is white on each mark. Amount, from 0 to 1, is how eagerly to look.
func Find(ctx context.Context, models *network.Store, source *pixels.Source, amount float64, progress func(done float64)) (*pixels.Image, error) {
	scales, err := reductions(ctx, source)
	if err != nil {
		return nil, err
	}
	finder, err := models.Network(network.FindMarks)
	if err != nil {
		return nil, err
	}
	mask := pixels.New(source.Image.Width, source.Image.Height, 1, pixels.U8)
	for _, n := range scales {
		odds, err := charted(ctx, finder, source, n, progress)
		if err != nil {
			return nil, err
		}
		odds.mark(mask, n, amount)
	}
	return widened(source, mask, haloWidth(source, mask)), nil
}

// charted finds the odds of the whole photo, reduced by n.
func charted(ctx context.Context, finder network.Network, source *pixels.Source, n int, progress func(done float64)) (chart, error) {
	odds := newChart(raster.Reduce(source.Bounds(), n))
	layout := finder.Layout()
	tiles := layout.Tiles(odds.Rect)
	finders := finder.SideBySide(len(tiles))
	return odds, parallel.Queue(ctx, len(finders), len(tiles), func(ctx context.Context, worker, i int) error {
		window, err := oddsIn(ctx, finders[worker], source, layout.Window(tiles[i], odds.Rect), n)
		if err != nil {
			return err
		}
		if odds.store(window, tiles[i]); worker == 0 && n == 1 { // The reduced copies are quick.
			progress(float64(i+1) / float64(len(tiles)))
		}
		return nil
	})
}

// oddsIn runs the network on a window of the photo, reduced by n.
func oddsIn(ctx context.Context, finder network.Network, source *pixels.Source, window image.Rectangle, n int) (*raster.Planes, error) {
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
	if colour = colour.Mirrored(raster.Align(window, finder.Multiple)); colour.Channels == 1 {
		colour = colour.Repeat(3)
	}
	colour.Clamp()
	odds, err := looked(ctx, finder, colour)
	if err != nil {
		return nil, err
	}
	// A second look, at the mirror image, makes other mistakes.
	for _, part := range doubtful(odds) {
		again, err := looked(ctx, finder, colour.Window(part.Inset(-secondHalo).Intersect(colour.Rect)).Transposed())
		if err != nil {
			return nil, err
		}
		odds.Paste(odds.Window(part).Mix(0.5, 0.5, again.Transposed().Window(part)))
	}
	odds = odds.Window(window)
	for i, share := range known.Pix {
		if share < 1 { // What is transparent is not to be filled.
			odds.Pix[i] = -100
		}
	}
	return odds, nil
}

const secondSide, secondHalo = 16, 16

// doubtful lists the parts that might hold a mark, or the whole if that is less work. In a large scan they are few.
func doubtful(odds *raster.Planes) (parts []image.Rectangle) {
	const unlikely = -0.5
	work := 0
	for top := odds.Rect.Min.Y; top < odds.Rect.Max.Y; top += secondSide {
		for left := odds.Rect.Min.X; left < odds.Rect.Max.X; left += secondSide {
			cell := image.Rect(left, top, left+secondSide, top+secondSide).Intersect(odds.Rect)
			if slices.Max(odds.Window(cell).Pix) < unlikely {
				continue
			}
			if last := len(parts) - 1; last >= 0 && parts[last].Min.Y == top && parts[last].Max.X+secondSide >= left {
				parts[last] = parts[last].Union(cell)
			} else {
				parts = append(parts, cell)
			}
		}
	}
	for _, part := range parts {
		work += raster.Area(part.Inset(-secondHalo))
	}
	if work > raster.Area(odds.Rect) {
		return []image.Rectangle{odds.Rect}
	}
	return parts
}

func looked(ctx context.Context, finder network.Network, colour *raster.Planes) (*raster.Planes, error) {
	odds, height, width := raster.New(colour.Rect, 1, colour.Threads), colour.Rect.Dy(), colour.Rect.Dx()
	return odds, finder.Run(ctx, []network.Tensor{{Name: "odds", Data: odds.Pix, Shape: []int{1, 1, height, width}}},
		[]network.Tensor{{Name: "photo", Data: colour.Pix, Shape: []int{1, 3, height, width}}})
}
