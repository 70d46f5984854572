package raster

import "image"

// Shrink averages n-by-n cells of the whole image's grid. Cells at the edge may be partial.
func (p *Planes) Shrink(n int) *Planes {
	out := New(Reduce(p.Rect, n), p.Channels, p.Threads)
	out.EachRow(func(c, y int, row []float32) {
		for i := range row {
			x := out.Rect.Min.X + i
			cell := Enlarge(image.Rect(x, y, x+1, y+1), n).Intersect(p.Rect)
			var sum float32
			for v := cell.Min.Y; v < cell.Max.Y; v++ {
				for _, sample := range p.Row(c, v)[cell.Min.X-p.Rect.Min.X:][:cell.Dx()] {
					sum += sample
				}
			}
			row[i] = sum / float32(Area(cell))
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
	out := p.Like()
	out.EachRow(func(c, y int, row []float32) {
		line := make([]float32, padded.Rect.Dx())
		for k := -reach; k <= reach; k++ {
			tap := taps[max(k, -k)]
			for i, v := range padded.Row(c, y+k) {
				line[i] += tap * v
			}
		}
		for k := -reach; k <= reach; k++ {
			tap := taps[max(k, -k)]
			for i, v := range line[reach+k:][:len(row)] {
				row[i] += tap * v
			}
		}
	})
	return out
}
