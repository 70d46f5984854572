package core

import (
	"slices"

	"flowrestore/internal/picture/raster"
)

// Turns is the number of different mirror images.
const Turns = 4

// orient returns one of p's mirror images, and is its own inverse. The coordinates are mirrored
// too, so the network's grid falls on the same pixels in every tile.
func orient(p *raster.Planes, turn int) *raster.Planes {
	across, down := turn&1 != 0, (turn+1)&2 != 0
	if !across && !down {
		return p
	}
	r := p.Rect
	if across {
		r.Min.X, r.Max.X = -r.Max.X, -r.Min.X
	}
	if down {
		r.Min.Y, r.Max.Y = -r.Max.Y, -r.Min.Y
	}
	out := raster.New(r, p.Channels, p.Threads)
	out.EachRow(func(c, y int, row []float32) {
		if down {
			y = -1 - y
		}
		copy(row, p.Row(c, y))
		if across {
			slices.Reverse(row)
		}
	})
	return out
}

// MeanOfTurns averages what restore returns for the first n turns.
func MeanOfTurns(n int, restore func(turn int) (*raster.Planes, error)) (mean *raster.Planes, err error) {
	for turn := range n {
		x, err := restore(turn)
		if err != nil {
			return nil, err
		}
		if share := 1 / float32(turn+1); turn > 0 {
			x.Mix(share, 1-share, mean)
		}
		mean = x
	}
	return mean, nil
}
