package dust

import (
	"context"
	"image"

	"flowrestore/internal/network"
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
func Look(ctx context.Context, models *network.Store, source *pixels.Source) (survey Survey, err error) {
	scales, err := reductions(ctx, source)
	if err != nil {
		return survey, err
	}
	for _, n := range scales {
		var marked, cracked, seen float64
		for _, window := range samples(raster.Reduce(source.Bounds(), n).Size()) {
			var odds [2]*raster.Planes
			for i, role := range []network.Role{network.FindMarks, network.FindCracks} {
				finder, err := models.Network(role)
				if err != nil {
					return survey, err
				}
				found, err := oddsIn(ctx, finder, source, window, n, care{})
				if err != nil {
					return survey, err
				}
				odds[i] = found
			}
			seen += float64(raster.Area(window))
			cracks := newChart(window, n)
			cracks.store(odds[1], window)
			for i, speck := range odds[0].Pix {
				if speck > unmistakable {
					marked++
				} else if speck < 0 && odds[1].Pix[i] > plainCrack && cracks.width(window.Min.X+i%window.Dx(), window.Min.Y+i/window.Dx()) < wide {
					cracked++
				}
			}
		}
		survey.Share, survey.Cracks = max(survey.Share, marked/seen), max(survey.Cracks, cracked/max(seen, leastSeen/float64(n*n)))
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
