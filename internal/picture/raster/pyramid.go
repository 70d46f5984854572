package raster

import (
	"image"
	"slices"

	"flowrestore/internal/numeric/vector"
)

// Shrink averages n-by-n cells of the whole image's grid. Cells at the edge may be partial.
func (p *Planes) Shrink(n int) *Planes {
	out := New(Reduce(p.Rect, n), p.Channels, p.Threads)
	out.EachY(func(y int) {
		top, bottom, line := max(y*n, p.Rect.Min.Y), min((y+1)*n, p.Rect.Max.Y), make([]float32, p.Rect.Dx())
		for c := range p.Channels {
			copy(line, p.Row(c, top))
			for v := top + 1; v < bottom; v++ {
				vector.Mix(line, 1, 1, p.Row(c, v))
			}
			row, left := out.Row(c, y), out.Rect.Min.X*n-p.Rect.Min.X
			for i := range row {
				cell := line[max(left+i*n, 0):min(left+(i+1)*n, len(line))]
				var sum float32
				for _, sample := range cell {
					sum += sample
				}
				row[i] = sum / float32(len(cell)*(bottom-top))
			}
		}
	})
	return out
}

// Grow interpolates bilinearly onto r, a rectangle of a grid that is n times finer.
func (p *Planes) Grow(n int, r image.Rectangle) *Planes {
	type tap struct {
		low, high int
		weight    float32
	}
	locate := func(fine, from, size int) tap {
		position := min(max((float32(fine-from*n)+0.5)/float32(n)-0.5, 0), float32(size-1))
		low := int(position)
		return tap{low, min(low+1, size-1), position - float32(low)}
	}
	columns := make([]tap, r.Dx())
	for i := range columns {
		columns[i] = locate(r.Min.X+i, p.Rect.Min.X, p.Rect.Dx())
	}
	out := New(r, p.Channels, p.Threads)
	out.EachRow(func(c, y int, row []float32) {
		v := locate(y, p.Rect.Min.Y, p.Rect.Dy())
		above, below := p.Row(c, p.Rect.Min.Y+v.low), p.Row(c, p.Rect.Min.Y+v.high)
		for i, u := range columns {
			top := above[u.low] + u.weight*(above[u.high]-above[u.low])
			bottom := below[u.low] + u.weight*(below[u.high]-below[u.low])
			row[i] = top + v.weight*(bottom-top)
		}
	})
	return out
}

// Spread returns p with its unknown pixels interpolated from the known ones. `known` has one
// channel of weights from 0 to 1, and what p holds where it is 0 has no influence, though it must
// be finite. Colour travels about 2^levels pixels; beyond that is mid grey.
func (p *Planes) Spread(known *Planes, levels int) *Planes {
	return spread(p.Clone().Multiply(known), known, levels)
}

func spread(weighted, weights *Planes, levels int) *Planes {
	out := weighted.Like()
	if levels > 0 {
		out = spread(weighted.Shrink(2).Scale(4), weights.Shrink(2).Scale(4), levels-1).Grow(2, out.Rect)
	}
	out.EachRow(func(c, y int, row []float32) {
		sums := weighted.Row(c, y)
		for i, weight := range weights.Row(0, y) {
			if weight >= 1 {
				row[i] = sums[i] / weight
			} else {
				row[i] = sums[i] + (1-weight)*row[i]
			}
		}
	})
	return out
}

// Smooth convolves both axes with symmetric taps, given from the centre outwards.
func (p *Planes) Smooth(taps ...float32) *Planes {
	reach, width, height := len(taps)-1, p.Rect.Dx(), p.Rect.Dy()
	out, weights := p.Like(), slices.Clone(taps[1:])
	slices.Reverse(weights)
	weights = append(weights, taps...)
	out.EachRange(func(top, bottom int) {
		line := make([]float32, width+2*reach)
		inner := line[reach:][:width]
		for c := range p.Channels {
			for y := top; y < bottom; y++ {
				clear(inner)
				if first := y - p.Rect.Min.Y - reach; first >= 0 && first+len(weights) <= height {
					vector.AddRows(inner, weights, p.Plane(c)[first*width:], width)
				} else {
					for k, weight := range weights {
						vector.Mix(inner, 1, weight, p.Plane(c)[Mirror(first+k, height)*width:])
					}
				}
				for k := range reach {
					line[reach-1-k], line[reach+width+k] = inner[Mirror(-1-k, width)], inner[Mirror(width+k, width)]
				}
				vector.AddRows(out.Row(c, y), weights, line, 1)
			}
		}
	})
	return out
}
