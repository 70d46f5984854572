// Package raster holds the planar float images that the solvers and operators work on.
package raster

import (
	"image"

	"flowrestore/internal/numeric/parallel"
	"flowrestore/internal/numeric/vector"
)

// Below this many samples, starting goroutines costs more than it saves.
const parallelFrom = 1 << 15

// Planes is a window onto an image, one channel after another. Colours run from -1 to 1.
// Rect is in the whole image's coordinates, so that a tile knows where it is.
type Planes struct {
	Rect     image.Rectangle
	Channels int
	Pix      []float32
	Threads  int // for loops over these planes; what is derived from them inherits it
}

// New allocates zeroed planes.
func New(r image.Rectangle, channels, threads int) *Planes {
	return &Planes{r, channels, make([]float32, r.Dx()*r.Dy()*channels), threads}
}

// Like allocates zeroed planes of the same shape.
func (p *Planes) Like() *Planes { return New(p.Rect, p.Channels, p.Threads) }

// With returns planes of the same shape that hold pix.
func (p *Planes) With(pix []float32) *Planes { return &Planes{p.Rect, p.Channels, pix, p.Threads} }

// Clone copies the planes.
func (p *Planes) Clone() *Planes { return p.With(append([]float32(nil), p.Pix...)) }

// Plane returns the samples of channel c.
func (p *Planes) Plane(c int) []float32 {
	size := p.Rect.Dx() * p.Rect.Dy()
	return p.Pix[c*size:][:size]
}

// Slice returns a view of channels [from, to).
func (p *Planes) Slice(from, to int) *Planes {
	size := p.Rect.Dx() * p.Rect.Dy()
	return &Planes{p.Rect, to - from, p.Pix[from*size : to*size], p.Threads}
}

// Row returns row y of channel c. Its first sample is at Rect.Min.X.
func (p *Planes) Row(c, y int) []float32 {
	width := p.Rect.Dx()
	return p.Pix[(c*p.Rect.Dy()+y-p.Rect.Min.Y)*width:][:width]
}

// At returns one sample.
func (p *Planes) At(c, x, y int) float32 { return p.Row(c, y)[x-p.Rect.Min.X] }

// Set changes one sample.
func (p *Planes) Set(c, x, y int, v float32) { p.Row(c, y)[x-p.Rect.Min.X] = v }

func (p *Planes) threads() int {
	if len(p.Pix) < parallelFrom {
		return 1
	}
	return p.Threads
}

// EachY calls work for each row number, in parallel.
func (p *Planes) EachY(work func(y int)) {
	parallel.For(p.threads(), p.Rect.Dy(), func(i int) { work(p.Rect.Min.Y + i) })
}

// EachRange calls work for ranges of row numbers that together cover p, in parallel.
func (p *Planes) EachRange(work func(top, bottom int)) {
	parallel.Ranges(p.threads(), p.Rect.Dy(), func(from, to int) { work(p.Rect.Min.Y+from, p.Rect.Min.Y+to) })
}

// EachRow calls work for each row of each channel, in parallel.
func (p *Planes) EachRow(work func(c, y int, row []float32)) {
	p.EachY(func(y int) {
		for c := range p.Channels {
			work(c, y, p.Row(c, y))
		}
	})
}

// Clamp brings each sample within black and white, and returns p.
func (p *Planes) Clamp() *Planes {
	p.EachRow(func(_, _ int, row []float32) { vector.Clamp(row, 0) })
	return p
}

// Complement returns new planes that hold 1 less each sample.
func (p *Planes) Complement() *Planes {
	return p.Clone().Map(func(v float32) float32 { return 1 - v })
}

// Map replaces each sample by f of it, and returns p.
func (p *Planes) Map(f func(float32) float32) *Planes {
	p.EachRow(func(_, _ int, row []float32) {
		for i, v := range row {
			row[i] = f(v)
		}
	})
	return p
}

// Mix sets p to a*p + b*q, and returns p. The two have the same shape.
func (p *Planes) Mix(a, b float32, q *Planes) *Planes {
	p.EachRow(func(c, y int, row []float32) { vector.Mix(row, a, b, q.Row(c, y)) })
	return p
}

// Scale multiplies p by a, and returns p.
func (p *Planes) Scale(a float32) *Planes { return p.Mix(a, 0, p) }

// Multiply multiplies p by q, which has p's channels or only one, and returns p.
func (p *Planes) Multiply(q *Planes) *Planes {
	p.EachRow(func(c, y int, row []float32) { vector.Multiply(row, q.Row(c%q.Channels, y)) })
	return p
}

// Paste copies the part of q that lies in p, and returns p.
func (p *Planes) Paste(q *Planes) *Planes {
	r := p.Rect.Intersect(q.Rect)
	for c := range p.Channels {
		for y := r.Min.Y; y < r.Max.Y; y++ {
			copy(p.Row(c, y)[r.Min.X-p.Rect.Min.X:], q.Row(c, y)[r.Min.X-q.Rect.Min.X:][:r.Dx()])
		}
	}
	return p
}

// Window copies r out of p. Where r reaches beyond p, it holds zeros.
func (p *Planes) Window(r image.Rectangle) *Planes { return New(r, p.Channels, p.Threads).Paste(p) }

// Mirrored copies r out of p. Where r reaches beyond p, it holds p's reflection.
func (p *Planes) Mirrored(r image.Rectangle) *Planes {
	out := New(r, p.Channels, p.Threads)
	inside := r.Intersect(image.Rect(p.Rect.Min.X, r.Min.Y, p.Rect.Max.X, r.Max.Y))
	var margins [][2]int // each column beyond p, and the one that it reflects
	for x := r.Min.X; x < r.Max.X; x++ {
		if x < inside.Min.X || x >= inside.Max.X {
			margins = append(margins, [2]int{x - r.Min.X, Mirror(x-p.Rect.Min.X, p.Rect.Dx())})
		}
	}
	out.EachRow(func(c, y int, row []float32) {
		source := p.Row(c, p.Rect.Min.Y+Mirror(y-p.Rect.Min.Y, p.Rect.Dy()))
		if !inside.Empty() {
			copy(row[inside.Min.X-r.Min.X:], source[inside.Min.X-p.Rect.Min.X:])
		}
		for _, column := range margins {
			row[column[0]] = source[column[1]]
		}
	})
	return out
}

// Transposed returns a copy with x and y swapped.
func (p *Planes) Transposed() *Planes {
	out := New(image.Rect(p.Rect.Min.Y, p.Rect.Min.X, p.Rect.Max.Y, p.Rect.Max.X), p.Channels, p.Threads)
	width, height := p.Rect.Dx(), p.Rect.Dy()
	parallel.Ranges(p.threads(), width, func(from, to int) {
		for c := 0; c < p.Channels && height > 0; c++ {
			vector.Transpose(out.Plane(c)[from*height:to*height], p.Plane(c)[from:], height, width)
		}
	})
	return out
}

// Repeat returns the first channel n times over.
func (p *Planes) Repeat(n int) *Planes {
	out := New(p.Rect, n, p.Threads)
	for c := range n {
		copy(out.Plane(c), p.Plane(0))
	}
	return out
}

// Weigh returns one channel: the sum of p's, each times its weight.
func (p *Planes) Weigh(weights ...float32) *Planes {
	out := New(p.Rect, 1, p.Threads)
	out.EachRow(func(_, y int, row []float32) { p.addChannels(row, y, weights) })
	return out
}

// Transform returns the three channels times a colour matrix.
func (p *Planes) Transform(m *[3][3]float32) *Planes {
	out := p.Like()
	out.EachRow(func(c, y int, row []float32) { p.addChannels(row, y, m[c][:]) })
	return out
}

// addChannels adds to dst row y of each channel, times its weight.
func (p *Planes) addChannels(dst []float32, y int, weights []float32) {
	vector.AddRows(dst, weights, p.Pix[(y-p.Rect.Min.Y)*p.Rect.Dx():], len(p.Plane(0)))
}
