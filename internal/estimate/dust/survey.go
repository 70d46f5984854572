package dust

import (
	"cmp"
	"context"
	"image"
	"slices"
	"sync/atomic"

	"flowrestore/internal/network"
	"flowrestore/internal/numeric/parallel"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

// Survey is what a quick look at a picture found. Each share is of the pixels that were looked at.
type Survey struct {
	Share  float64 // plainly marks, to the speck finder
	Cracks float64 // plainly lines to the crack finder, where the speck finder sees none; a flake alone may be a dab of paint
}

// Marked reports that there are marks worth mending. A good photo has a few glints that pass for dust, and is not marked.
func (s Survey) Marked() bool { return s.Share >= markedShare || s.cracked() }

// cracked reports that the crack finder is needed. It raises more false alarms, so it is not used otherwise.
func (s Survey) cracked() bool { return s.Cracks >= crackedShare }

const (
	markedShare, unmistakable = 3e-4, 4.0 // a share of the pixels, and their log odds
	crackedShare, plainCrack  = 1e-3, 2.0 // Photos with drawn dust stayed under 4e-4, and the glints of china reached 8e-4.
	leastSeen                 = 1 << 17   // pixels; in fewer, one glint would be a large share
	sampleSide, samplesAcross = 256, 3
)

// Look surveys nine windows at each size that Find would search: about half a megapixel of each.
func Look(ctx context.Context, models *network.Store, source *pixels.Source) (Survey, error) {
	scales, err := reductions(ctx, source)
	if err != nil {
		return Survey{}, err
	}
	return surveyed(ctx, models, source, scales, true)
}

// surveyed is Look at some reductions. Unless it is to count specks, its Share is void, and it takes half as long on a photo without cracks.
func surveyed(ctx context.Context, models *network.Store, source *pixels.Source, scales []int, specks bool) (survey Survey, _ error) {
	speckFinder, err := models.Network(network.FindMarks)
	crackFinder, crackErr := models.Network(network.FindCracks)
	if err = cmp.Or(err, crackErr); err != nil {
		return survey, err
	}
	for _, n := range scales {
		windows := samples(raster.Reduce(source.Bounds(), n).Size())
		speckFinders, crackFinders := speckFinder.SideBySide(len(windows)), crackFinder.SideBySide(len(windows))
		var marked, cracked, seen atomic.Int64
		err := parallel.Queue(ctx, len(speckFinders), len(windows), func(ctx context.Context, worker, i int) error {
			window := windows[i]
			seen.Add(int64(raster.Area(window)))
			lines, err := oddsIn(ctx, crackFinders[worker], source, window, n, care{})
			if err != nil || !specks && slices.Max(lines.Pix) <= plainCrack {
				return err
			}
			odds, err := oddsIn(ctx, speckFinders[worker], source, window, n, care{})
			if err != nil {
				return err
			}
			cracks := newChart(window, n)
			cracks.store(lines, window)
			for i, speck := range odds.Pix {
				if speck > unmistakable {
					marked.Add(1)
				} else if speck < 0 && lines.Pix[i] > plainCrack && cracks.width(window.Min.X+i%window.Dx(), window.Min.Y+i/window.Dx()) < wide {
					cracked.Add(1)
				}
			}
			return nil
		})
		if err != nil {
			return survey, err
		}
		all := float64(seen.Load())
		survey.Share = max(survey.Share, float64(marked.Load())/all)
		survey.Cracks = max(survey.Cracks, float64(cracked.Load())/max(all, leastSeen/float64(n*n)))
	}
	return survey, nil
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
