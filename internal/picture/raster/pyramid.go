package raster

import (
	"image"
	"slices"

	"flowrestore/internal/numeric/parallel"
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
	reach := len(taps) - 1
	padded := p.Mirrored(p.Rect.Inset(-reach))
	out, width, weights := p.Like(), padded.Rect.Dx(), slices.Clone(taps[1:])
	slices.Reverse(weights)
	weights = append(weights, taps...)
	parallel.Ranges(p.threads(), p.Rect.Dy(), func(from, to int) {
		line := make([]float32, width)
		for c := range p.Channels {
			for i := from; i < to; i++ {
				clear(line)
				vector.AddRows(line, weights, padded.Plane(c)[i*width:], width)
				vector.AddRows(out.Row(c, p.Rect.Min.Y+i), weights, line, 1)
			}
		}
	})
	return out
}
