package fading

import (
	"context"
	"image"
	"math/bits"

	"flowrestore/internal/estimate/frame"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

// The network sees side by side pixels, picked from a copy whose shorter side is about reducedSide. Reducing
// that far calms the grain, and picking rather than averaging keeps small highlights and shadows.
const side, reducedSide = 128, 256

// sample returns those pixels in RGB, from the picture and not its bare paper.
func sample(ctx context.Context, source *pixels.Source) (*raster.Planes, error) {
	inner := frame.Inside(source)
	n := max((min(inner.Dx(), inner.Dy())+reducedSide/2)/reducedSide, 1)
	reduced, known, err := source.Reduced(ctx, inner, n)
	if err != nil {
		return nil, err
	}
	hideBarePaper(reduced, known)
	r := reduced.Rect
	reduced = reduced.Spread(known, bits.Len(uint(max(r.Dx(), r.Dy()))))
	picked := raster.New(image.Rect(0, 0, side, side), 3, 1)
	picked.EachRow(func(c, y int, row []float32) {
		line := reduced.Row(c%reduced.Channels, r.Min.Y+(2*y+1)*r.Dy()/(2*side))
		for x := range row {
			row[x] = line[(2*x+1)*r.Dx()/(2*side)]
		}
	})
	return picked.Clamp(), nil
}
