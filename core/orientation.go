package core

import (
	"image"
	"slices"

	"flowrestore/internal/raster"
)

// Odd turns move the image by this much, which puts other pixels at the corners of the network's
// 2x2 cells and of its coarser ones.
var shift = image.Pt(0, 0)

// orient returns one of four mirror images of p. Its coordinates are mirrored too, so the
// network's grid falls on the same pixels in every tile.
func orient(p *raster.Planes, turn int) *raster.Planes {
	across, down := turn&1 != 0, turn&2 != 0
	if !across && !down {
		return p
	}
	r := p.Rect
	if across {
		r.Min.X, r.Max.X = shift.X-r.Max.X, shift.X-r.Min.X
	}
	if down {
		r.Min.Y, r.Max.Y = shift.Y-r.Max.Y, shift.Y-r.Min.Y
	}
	out := raster.New(r, p.Channels, p.Threads)
	out.EachRow(func(c, y int, row []float32) {
		if down {
			y = shift.Y - 1 - y
		}
		copy(row, p.Row(c, y))
		if across {
			slices.Reverse(row)
		}
	})
	return out
}

func restoreOrientation(p *raster.Planes, turn int) *raster.Planes { return orient(p, turn) }
