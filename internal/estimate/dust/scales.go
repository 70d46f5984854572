package dust

import (
	"context"
	"image"
	"math"

	"flowrestore/internal/network"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

// search is a finder, and the reductions that it looks at.
type search struct {
	finder network.Role
	scales []int
}

// This share of a survey, or linedShare, shows that a photo may be cracked. One in twenty of the training photos reach that.
const missedShare = 7.5e-4

// planned lists the speck finder's search, and then the crack finder's if that is needed. The latter raises
// more false alarms, but leaves the speck finder nothing to add in a reduced copy.
func planned(ctx context.Context, models *network.Store, source *pixels.Source) ([]search, error) {
	scales, err := reductions(ctx, source)
	if err != nil {
		return nil, err
	}
	for _, n := range scales {
		if s, err := surveyed(ctx, models, source, n, false); err != nil || s.missed/missedShare+s.lines/linedShare >= 1 {
			return []search{{network.FindMarks, scales[:1]}, {network.FindCracks, scales}}, err
		}
	}
	return []search{{network.FindMarks, scales}}, nil
}

// reductions lists the sizes to look at. The network knows marks up to about 12 pixels wide. Wider ones
// come with a fine scan, which is large or soft; in a small, sharp photo they are part of the scene.
func reductions(ctx context.Context, source *pixels.Source) ([]int, error) {
	const coarsest, smallest, large = 8, 96, 3000 // a reduction, and then pixels
	// Halving a photo that has no fine detail doubles its slopes. A sharp one's grow by about a sixth.
	const soft = 1.62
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

// slope is the 4-norm of the steps to the next pixel along a diagonal. It goes by the edges, where a mean would go by the grain.
func slope(p *raster.Planes) (sum float64) {
	inner := p.Rect.Inset(1)
	for c := range p.Channels {
		for y := inner.Min.Y; y < inner.Max.Y-1; y++ {
			below := p.Row(c, y+1)[2:]
			for i, v := range p.Row(c, y)[1 : inner.Dx()-1] {
				step := float64(v - below[i])
				sum += step * step * step * step
			}
		}
	}
	return math.Pow(sum/float64(raster.Area(inner)), 0.25)
}
