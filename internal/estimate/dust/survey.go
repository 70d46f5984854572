package dust

import (
	"cmp"
	"context"
	"image"
	"slices"
	"sync"

	"flowrestore/internal/network"
	"flowrestore/internal/numeric/parallel"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

// survey is what a quick look at one size of a picture found. Each share is of the pixels that were looked at.
type survey struct {
	specks float64 // plainly marks to the speck finder, thin, and no rims
	lines  float64 // the same for the crack finder, but each counts by how plainly
	missed float64 // plainly marks to the crack finder, where the speck finder sees none
}

const (
	unmistakable, plainCrack = 4.0, 2.0 // the log odds of a speck, and of a crack
	// Any of these shares marks a photo, and so does a third of each. Under one in a hundred of the training photos reach that.
	// The last is large, since a wide flake may be a dab of paint.
	markedShare, linedShare, flakedShare = 3.6e-4, 2.4e-3, 1.2e-2
	leastSeen                            = 1 << 17 // pixels; in fewer, one glint would be a large share
	sampleSide, samplesAcross            = 256, 3
)

// Marked reports that there are marks worth mending. A good photo has a few glints and lines that pass for some, and is not marked.
// It surveys nine windows at each size that Find would search: about half a megapixel of each.
func Marked(ctx context.Context, models *network.Store, source *pixels.Source) (bool, error) {
	scales, err := reductions(ctx, source)
	if err != nil {
		return false, err
	}
	for _, n := range scales {
		if s, err := surveyed(ctx, models, source, n, true); err != nil || s.specks/markedShare+s.lines/linedShare+s.missed/flakedShare >= 1 {
			return err == nil, err
		}
	}
	return false, nil
}

// surveyed looks at the picture, reduced by n. Unless it is to count specks, that share is void, and it takes half as long on a photo without cracks.
func surveyed(ctx context.Context, models *network.Store, source *pixels.Source, n int, specks bool) (all survey, _ error) {
	speckFinder, err := models.Network(network.FindMarks)
	crackFinder, crackErr := models.Network(network.FindCracks)
	if err = cmp.Or(err, crackErr); err != nil {
		return all, err
	}
	windows := samples(raster.Reduce(source.Bounds(), n).Size())
	speckFinders, crackFinders := speckFinder.SideBySide(len(windows)), crackFinder.SideBySide(len(windows))
	counts := make([]survey, len(windows))
	err = parallel.Queue(ctx, len(speckFinders), len(windows), func(ctx context.Context, worker, i int) error {
		v, err := viewOf(ctx, source, windows[i], n)
		if err != nil {
			return err
		}
		cracks, err := v.odds(ctx, crackFinders[worker], care{})
		if err != nil || !specks && slices.Max(cracks.Pix) <= plainCrack {
			return err
		}
		odds, err := v.odds(ctx, speckFinders[worker], care{})
		if err == nil {
			counts[i] = counted(v.colour, odds, cracks)
		}
		return err
	})
	var seen float64
	for i, c := range counts {
		all, seen = survey{all.specks + c.specks, all.lines + c.lines, all.missed + c.missed}, seen+float64(raster.Area(windows[i]))
	}
	enough := max(seen, leastSeen/float64(n*n))
	return survey{all.specks / seen, all.lines / enough, all.missed / enough}, err
}

// counted surveys one window, in pixels and not in shares. It is given the odds of each finder.
func counted(colour, specks, cracks *raster.Planes) (count survey) {
	window, widths := cracks.Rect, newChart(cracks.Rect, 1)
	widths.store(cracks, window)
	own := sync.OnceValue(func() rims { return rimsOf(colour, specks, cracks) })
	for i, speck := range specks.Pix {
		crack := cracks.Pix[i]
		if speck <= unmistakable && crack <= plainCrack {
			continue
		}
		if crack > plainCrack && speck < 0 {
			count.missed++
		}
		if widths.width(window.Min.X+i%window.Dx(), window.Min.Y+i/window.Dx()) >= wide || own().at(i, maybeRim) {
			continue
		}
		if count.lines += float64(max(crack-plainCrack, 0)); speck > unmistakable {
			count.specks++
		}
	}
	return count
}

// samples spreads windows evenly over a picture. A small one is covered whole.
func samples(size image.Point) (windows []image.Rectangle) {
	spans := func(length int) (list [][2]int) {
		if length <= samplesAcross*sampleSide {
			return [][2]int{{0, length}}
		}
		for i := range samplesAcross {
			middle := (2*i + 1) * length / (2 * samplesAcross)
			list = append(list, [2]int{middle - sampleSide/2, middle + sampleSide/2})
		}
		return list
	}
	for _, y := range spans(size.Y) {
		for _, x := range spans(size.X) {
			windows = append(windows, image.Rect(x[0], y[0], x[1], y[1]))
		}
	}
	return windows
}
