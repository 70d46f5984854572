package patchfill

import (
	"slices"

	"flowrestore/internal/numeric/resample"
	"flowrestore/internal/picture/raster"
)

// Guide is a reduced copy of the picture whose hole has been filled by something that knows how scenes
// are laid out. Patches alone do not: they break horizons, and repeat objects.
type Guide struct {
	*raster.Planes
	Reduction int // it covers the picture, at this many of its pixels to one
}

func (g Guide) over(picture, small *raster.Planes) *raster.Planes {
	return resample.Enlarge(small.Window(raster.Reduce(picture.Rect, g.Reduction).Inset(-2).Intersect(small.Rect)), g.Reduction).Window(picture.Rect)
}

// followed gives a fill the guide's coarse scales. Known cells agree with the guide already, so
// the change fades out towards the rim, and leaves no step there.
func (g Guide) followed(fill, known *raster.Planes) *raster.Planes {
	holes := known.Complement()
	for range 2 { // Enlarging spreads each cell's change, so one round falls short.
		cells := fill.Shrink(g.Reduction)
		gap := g.Window(cells.Rect).Mix(1, -1, cells).Multiply(holes.Shrink(g.Reduction))
		fill.Mix(1, 1, g.over(fill, gap).Multiply(holes))
	}
	return fill
}

// Depth returns how far the middle of the widest hole is from a known pixel, in steps along the axes.
func Depth(known *raster.Planes) int {
	width := known.Rect.Dx()
	far := int32(width + known.Rect.Dy())
	depths := make([]int32, len(known.Pix))
	for i, v := range known.Pix {
		if v == 0 {
			depths[i] = far
		}
	}
	for range 2 { // from the top left, and then from the bottom right
		for i := range depths {
			depths[i] = min(depths[i], 1+depths[i-min(i%width, 1)], 1+depths[max(i-width, i%width)])
		}
		slices.Reverse(depths)
	}
	return int(slices.Max(depths))
}
