// Package dust finds specks, hairs, scratches, cracks, creases, hot pixels and a sensor's spots. Most are found
// by the networks that training/dust makes, and those of a plain shape by that.
package dust

import (
	"cmp"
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
	searches, err := planned(ctx, models, source)
	if err != nil {
		return nil, err
	}
	var charts []chart
	for i, s := range searches {
		finder, err := models.Network(s.finder)
		if err != nil {
			return nil, err
		}
		for _, n := range s.scales {
			// At full size the speck finder's lines are hairs and scratches, which often lie along an edge by chance.
			c := care{twice: raster.Area(source.Bounds()) <= smallPhoto, hotPixels: n == 1, rims: n > 1 || s.finder == network.FindCracks}
			odds, err := charted(ctx, finder, source, n, c, func(done float64) { progress((float64(i) + done) / float64(len(searches))) })
			if err != nil {
				return nil, err
			}
			odds.limits = limitsOf[s.finder]
			charts = append(charts, odds)
		}
	}
	for i, c := range slices.Backward(charts) {
		if c.n > 1 {
			c.deferTo(charts[i-1])
		}
	}
	// The halo is measured at one amount, so that a higher one never finds less. The crack finder takes in its marks' own.
	specks, cracks := charts[:len(searches[0].scales)], charts[len(searches[0].scales):]
	blank := func() *pixels.Image { return pixels.New(source.Image.Width, source.Image.Height, 1, pixels.U8) }
	mask := mark(blank(), specks, usualAmount)
	halo := haloWidth(source, mask)
	if amount != usualAmount {
		mask = mark(blank(), specks, amount)
	}
	mask = mark(widened(source, mask, halo), cracks, amount)
	return mask, cmp.Or(markScratches(ctx, source, mask), markSpots(ctx, source, mask, amount))
}

const smallPhoto = 1_000_000 // pixels, up to which a second look is worth its time

// charted finds the odds of the whole photo, reduced by n.
func charted(ctx context.Context, finder network.Network, source *pixels.Source, n int, c care, progress func(done float64)) (chart, error) {
	odds := newChart(raster.Reduce(source.Bounds(), n), n)
	layout := finder.Layout()
	tiles := layout.Tiles(odds.Rect)
	finders := finder.SideBySide(len(tiles))
	return odds, parallel.Queue(ctx, len(finders), len(tiles), func(ctx context.Context, worker, i int) error {
		v, err := viewOf(ctx, source, layout.Window(tiles[i], odds.Rect), n)
		if err != nil {
			return err
		}
		window, err := v.odds(ctx, finders[worker], c)
		if err != nil {
			return err
		}
		if odds.store(window, tiles[i]); worker == 0 && n == 1 { // The reduced copies are quick.
			progress(float64(i+1) / float64(len(tiles)))
		}
		return nil
	})
}

// care is what a search does beyond a survey, in which strong noise would pass for hot pixels.
type care struct{ twice, hotPixels, rims bool }

// view is a window of the photo, as the finders are shown it.
type view struct{ colour, known *raster.Planes }

// viewOf reads a window of the photo, reduced by n.
func viewOf(ctx context.Context, source *pixels.Source, window image.Rectangle, n int) (v view, err error) {
	if n == 1 {
		v.colour, v.known = source.Raw(window)
	} else if v.colour, v.known, err = source.Reduced(ctx, raster.Enlarge(window, n).Intersect(source.Bounds()), n); err != nil {
		return v, err
	}
	if slices.Min(v.known.Pix) < 1 {
		v.colour = v.colour.Spread(v.known, 5)
	}
	if v.colour.Clamp(); v.colour.Channels == 1 {
		v.colour = v.colour.Repeat(3)
	}
	return v, nil
}

// odds runs a finder on the view.
func (v view) odds(ctx context.Context, finder network.Network, c care) (*raster.Planes, error) {
	window := v.colour.Rect
	colour := v.colour.Mirrored(raster.Align(window, finder.Multiple))
	odds, err := looked(ctx, finder, colour)
	if err != nil {
		return nil, err
	}
	if c.twice { // A second look, at the mirror image, makes other mistakes.
		again, err := looked(ctx, finder, colour.Transposed())
		if err != nil {
			return nil, err
		}
		odds.Mix(0.5, 0.5, again.Transposed())
	}
	odds = odds.Window(window)
	if c.rims {
		doubtRims(odds, v.colour)
	}
	if spareLamps(odds, colour); c.hotPixels {
		markHotPixels(odds, colour)
	}
	for i, share := range v.known.Pix {
		if share < 1 { // What is transparent is not to be filled.
			odds.Pix[i] = -100
		}
	}
	return odds, nil
}

func looked(ctx context.Context, finder network.Network, colour *raster.Planes) (*raster.Planes, error) {
	odds, height, width := raster.New(colour.Rect, 1, colour.Threads), colour.Rect.Dy(), colour.Rect.Dx()
	return odds, finder.Run(ctx, []network.Tensor{{Name: "odds", Data: odds.Pix, Shape: []int{1, 1, height, width}}},
		[]network.Tensor{{Name: "photo", Data: colour.Pix, Shape: []int{1, 3, height, width}}})
}
