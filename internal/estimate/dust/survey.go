package dust

import (
	"context"
	"image"

	"flowrestore/internal/network"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

// Survey is what a quick look at a picture found.
type Survey struct {
	Share float64 // of the pixels that were looked at, and are plainly marks
}

// Marked reports that there are marks worth mending. A good photo has a few glints that pass for dust, and is not marked.
func (s Survey) Marked() bool { return s.Share >= markedShare }

const (
	markedShare, unmistakable = 3e-4, 4.0 // a share of the pixels, and their log odds
	sampleSide, samplesAcross = 256, 3
)

// Look surveys nine windows at each size that Find would search: about half a megapixel of each.
func Look(ctx context.Context, models *network.Store, source *pixels.Source) (survey Survey, err error) {
	scales, err := reductions(ctx, source)
	if err != nil {
		return survey, err
	}
	finder, err := models.Network(network.FindMarks)
	if err != nil {
		return survey, err
	}
	for _, n := range scales {
		marked, seen := 0, 0
		for _, window := range samples(raster.Reduce(source.Bounds(), n).Size()) {
			odds, err := oddsIn(ctx, finder, source, window, n)
			if err != nil {
				return survey, err
			}
			seen += raster.Area(window)
			for _, v := range odds.Plane(0) {
				if v > unmistakable {
					marked++
				}
			}
		}
		survey.Share = max(survey.Share, float64(marked)/float64(seen))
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
