package patchfill

import (
	"image"
	"math"
	"slices"

	"flowrestore/internal/picture/raster"
)

const (
	// A thing is distinct if its local variance is this many times the greatest on a ring around it.
	// At 2, a wave or a brick is often taken for one.
	distinctRatio = 4
	// A variance below this, which is that of 4 levels in 255, does not catch the eye.
	faintVariance = 0.001
	// The ring's radius, and how far around its middle a thing is shunned, in pixels of the picture and of its halvings.
	ringRadius, distinctReach, distinctScales = 10, 4, 3
)

// distinct is 1 on small things that stand alone, such as a buoy at sea or a bird in the sky, and 0 elsewhere.
// A copy of one gives a fill away. A texture, an edge or a line is never distinct, as it also crosses the ring.
func distinct(colour, known *raster.Planes) *raster.Planes {
	found, all := known.Like(), known.Rect
	for scale := range distinctScales {
		found.Mix(1, 1, dilated(peaks(variance(colour, known)), distinctReach).Grow(1<<scale, all))
		colour, known = colour.Shrink(2), whollyKnown(known.Shrink(2))
	}
	return dilated(found, 0)
}

// variance is of each pixel's surroundings, and 0 where they reach into the hole.
func variance(colour, known *raster.Planes) *raster.Planes {
	detail := colour.Smooth(slices.Repeat([]float32{1. / (2*radius + 1)}, radius+1)...).Mix(-1, 1, colour)
	squares := detail.Multiply(detail).Weigh(slices.Repeat([]float32{1 / float32(colour.Channels)}, colour.Channels)...)
	return squares.Multiply(dilated(known.Complement(), radius).Complement()).Smooth(1./3, 1./3)
}

// peaks is 1 where the variance stands far above all of its ring's.
func peaks(variance *raster.Planes) *raster.Planes {
	ring := make([]image.Point, 32)
	for i := range ring {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(len(ring)))
		ring[i] = image.Pt(int(math.Round(ringRadius*cos)), int(math.Round(ringRadius*sin)))
	}
	out := variance.Like()
	out.EachRow(func(_, y int, row []float32) {
		for i, v := range variance.Row(0, y) {
			here, most := image.Pt(out.Rect.Min.X+i, y), v/distinctRatio-faintVariance
			if most > 0 && !slices.ContainsFunc(ring, func(step image.Point) bool {
				p := here.Add(step)
				return p.In(out.Rect) && variance.At(0, p.X, p.Y) > most
			}) {
				row[i] = 1
			}
		}
	})
	return out
}
