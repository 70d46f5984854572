package pixels

import (
	"context"
	"image"

	"flowrestore/internal/picture/raster"
)

// Reduced is Raw at 1/n of the size, read in strips so that r may be huge. The colours are means
// of the known pixels, and the second plane is the share that is known.
func (s *Source) Reduced(ctx context.Context, r image.Rectangle, n int) (colour, known *raster.Planes, err error) {
	const stripPixels = 1 << 20
	cells := raster.Reduce(r, n)
	colour, known = raster.New(cells, s.Channels, s.Threads), raster.New(cells, 1, s.Threads)
	rows := max(stripPixels/(r.Dx()*n), 1)
	for y := cells.Min.Y; y < cells.Max.Y && ctx.Err() == nil; y += rows {
		strip, weights := s.Raw(raster.Enlarge(image.Rect(cells.Min.X, y, cells.Max.X, y+rows), n).Intersect(r))
		colour.Paste(strip.Shrink(n))
		known.Paste(weights.Shrink(n))
	}
	return colour.Multiply(known.Clone().Map(func(v float32) float32 { return 1 / max(v, 1e-9) })), known, ctx.Err()
}
