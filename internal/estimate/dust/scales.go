package dust

import (
	"context"
	"image"
	"math"

	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

// reductions lists the sizes to look at. The network knows marks up to about 12 pixels wide. Wider ones
// come with a fine scan, which is large or soft; in a small, sharp photo they are part of the scene.
func reductions(ctx context.Context, source *pixels.Source) ([]int, error) {
	const coarsest, smallest, large = 8, 96, 3000 // a reduction, and then pixels
	// Halving a photo that has no fine detail doubles its slopes. A sharp one's grow by about a third.
	const soft = 1.75
	size, scales := source.Bounds().Size(), []int{1}
	for n := 1; n < coarsest && min(size.X, size.Y)/n >= 2*smallest; n *= 2 {
		if max(size.X, size.Y)/n < large {
			middle := image.Rectangle{size.Div(2), size.Div(2)}.Inset(-256 * n).Intersect(source.Bounds())
			view, _, err := source.Reduced(ctx, middle, n)
			if err != nil {
				return nil, err
			}
			if view = view.Window(view.Rect.Inset(2)); slope(view.Shrink(2)) <= soft*slope(view) {
				continue // Grain may hide the softness until it is reduced further.
			}
		}
		for last := scales[len(scales)-1]; last <= n; last *= 2 {
			scales = append(scales, 2*last)
		}
	}
	return scales, nil
}

// slope is the mean step to the next pixel along a diagonal.
func slope(p *raster.Planes) (sum float64) {
	inner := p.Rect.Inset(1)
	for c := range p.Channels {
		for y := inner.Min.Y; y < inner.Max.Y-1; y++ {
			below := p.Row(c, y+1)[2:]
			for i, v := range p.Row(c, y)[1 : inner.Dx()-1] {
				sum += math.Abs(float64(v - below[i]))
			}
		}
	}
	return sum / float64(raster.Area(inner))
}
