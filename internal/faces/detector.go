package faces

import (
	"context"
	"image"
	"math"
	"math/cmplx"

	"flowrestore/internal/network"
	"flowrestore/internal/numeric/resample"
	"flowrestore/internal/picture/raster"
)

// The detector answers for each cell of so many pixels a side. training/faces/detector.py describes its channels.
const cell, channels = 4, 17

// The channels that hold the x of each landmark. Its y is in the next.
var landmarkChannels = [...]int{5, 7, 11}

// answers are the detector's, for each cell of a picture.
type answers struct{ *raster.Planes }

// detect runs the detector on planes whose edges lie on its multiple.
func detect(ctx context.Context, detector network.Network, photo *raster.Planes) (answers, error) {
	photo = photo.Smooth(0.5, 0.25) // Grain hides a small face from it.
	found := raster.New(raster.Reduce(photo.Rect, cell), channels, photo.Threads)
	tensor := func(name string, p *raster.Planes) []network.Tensor {
		return []network.Tensor{{Name: name, Data: p.Pix, Shape: []int{1, p.Channels, p.Rect.Dy(), p.Rect.Dx()}}}
	}
	return answers{found}, detector.Run(ctx, tensor("found", found), tensor("photo", asRGB(photo.Clamp())))
}

// sighting is a possible face.
type sighting struct {
	landmarks
	odds float64 // their logarithm
}

// among returns what some cells agree on, by their odds, and the best of those.
func (a answers) among(cells image.Rectangle) sighting {
	s, total := sighting{odds: math.Inf(-1)}, 0.0
	cells = cells.Intersect(a.Rect)
	for y := cells.Min.Y; y < cells.Max.Y; y++ {
		for x := cells.Min.X; x < cells.Max.X; x++ {
			odds := float64(a.At(0, x, y))
			weight := math.Exp(2 * odds)
			s.odds, total = max(s.odds, odds), total+weight
			for i, c := range landmarkChannels {
				s.landmarks[i] += complex(weight*(cell*(float64(x)+0.5)+float64(a.At(c, x, y))), weight*(cell*(float64(y)+0.5)+float64(a.At(c+1, x, y))))
			}
		}
	}
	return s.through(resample.Scaling(1 / total))
}

func (s sighting) through(warp resample.Similarity) sighting {
	for i, point := range s.landmarks {
		s.landmarks[i] = warp.At(point)
	}
	return s
}

// peaks returns the sightings whose odds are over a limit, and better than their neighbours'.
func (a answers) peaks(cells image.Rectangle, least float64) (found []sighting) {
	for y := cells.Min.Y; y < cells.Max.Y; y++ {
		for x := cells.Min.X; x < cells.Max.X; x++ {
			if odds := float64(a.At(0, x, y)); odds > least {
				if s := a.among(image.Rect(x-1, y-1, x+2, y+2)); s.odds == odds {
					found = append(found, s)
				}
			}
		}
	}
	return found
}

// closeUp shows the detector a face as it sees best: upright, with its eyes 15 pixels apart.
var closeUp = square{side: 96, span: 96. / 15}

// lookAgain looks at a close-up of a possible face, and at its mirror image. Their mean is surer than either.
func lookAgain(ctx context.Context, detector network.Network, read reader, f Frame) (sighting, error) {
	const near = 3 // cells
	photo, _, err := closeUp.cut(ctx, read, f)
	if err != nil {
		return sighting{}, err
	}
	var both [2]sighting
	for i, shown := range []*raster.Planes{photo, mirrored(photo)} {
		a, err := detect(ctx, detector, shown)
		if err != nil {
			return sighting{}, err
		}
		both[i] = a.among(a.Rect.Inset(a.Rect.Dx()/2 - near))
	}
	mean := sighting{odds: (both[0].odds + both[1].odds) / 2}
	for i, twin := range [...]int{1, 0, 2} {
		mean.landmarks[i] = (both[0].landmarks[i] + complex(float64(closeUp.side), 0) - cmplx.Conj(both[1].landmarks[twin])) / 2
	}
	return mean.through(closeUp.in(f)), nil
}
