package blur

import (
	"image"
	"math"

	"flowrestore/internal/numeric/fft"
	"flowrestore/internal/picture/raster"
)

// torus is the periodic grid on which one view is worked on. It is not safe for concurrent use.
type torus struct {
	*fft.Plan
	slope []float32 // the power of the gradient filter at each frequency
}

func newTorus(size image.Point) torus {
	t := torus{Plan: fft.NewPlan(fft.FastSize(size.X), fft.FastSize(size.Y), 1)}
	power := func(n int) []float32 {
		line := make([]float32, n)
		for i := range line {
			line[i] = float32(2 - 2*math.Cos(2*math.Pi*float64(i)/float64(n)))
		}
		return line
	}
	across := power(t.Width)
	t.slope = make([]float32, 0, t.Width*t.Height)
	for _, v := range power(t.Height) {
		for _, u := range across {
			t.slope = append(t.slope, u+v)
		}
	}
	return t
}

// index is where an offset from the origin lies.
func (t torus) index(x, y int) int { return raster.Mod(y, t.Height)*t.Width + raster.Mod(x, t.Width) }

// transform puts a kernel's spectrum in dst.
func (t torus) transform(dst fft.Field, k *raster.Planes) {
	clear(dst.Re)
	clear(dst.Im)
	for y := k.Rect.Min.Y; y < k.Rect.Max.Y; y++ {
		for i, weight := range k.Row(0, y) {
			dst.Re[t.index(k.Rect.Min.X+i, y)] += weight
		}
	}
	t.Forward(dst)
}

// around returns the offsets r of a field that Backward has just made.
func (t torus) around(field []float32, r image.Rectangle) *raster.Planes {
	out := raster.New(r, 1, 1)
	out.EachRow(func(_, y int, row []float32) {
		for i := range row {
			row[i] = field[t.index(r.Min.X+i, y)] / float32(len(field))
		}
	})
	return out
}

// gradient puts forward differences in dst: across in Re, and down in Im.
func (t torus) gradient(dst fft.Field, x []float32) {
	w := t.Width
	for y := range t.Height {
		row, below := x[y*w:][:w], x[(y+1)%t.Height*w:][:w]
		across, down := dst.Re[y*w:][:w], dst.Im[y*w:][:w]
		for i, v := range row[:w-1] {
			across[i], down[i] = row[i+1]-v, below[i]-v
		}
		across[w-1], down[w-1] = row[0]-row[w-1], below[w-1]-row[w-1]
	}
}

// gather puts in dst the spectrum of gradient's adjoint of g.
func (t torus) gather(dst, g fft.Field) {
	w := t.Width
	for y := range t.Height {
		across, down, above := g.Re[y*w:][:w], g.Im[y*w:][:w], g.Im[(y+t.Height-1)%t.Height*w:][:w]
		row, left := dst.Re[y*w:][:w], across[w-1]
		for i, v := range across {
			row[i], left = left-v+above[i]-down[i], v
		}
	}
	clear(dst.Im)
	t.Forward(dst)
}

// slopes returns a picture's gradient, faded out over its outer `fade` pixels so that it wraps
// round with no seam. A seam would be the sharpest edge in sight.
func (t torus) slopes(p *raster.Planes, fade int) fft.Field {
	ramp := func(n int) []float32 {
		line := make([]float32, n)
		for i := range line {
			u := min(float32(min(i+1, n-i))/float32(fade+1), 1)
			line[i] = u * u * (3 - 2*u)
		}
		return line
	}
	g, w := t.NewField(), p.Rect.Dx()
	across := ramp(w - 1)
	for y, v := range ramp(p.Rect.Dy() - 1) {
		for x, u := range across {
			here := p.Pix[y*w+x]
			g.Re[y*t.Width+x], g.Im[y*t.Width+x] = u*v*(p.Pix[y*w+x+1]-here), u*v*(p.Pix[(y+1)*w+x]-here)
		}
	}
	return g
}

// integral returns the spectrum of the picture whose gradient is nearest to g, without its mean.
func (t torus) integral(g fft.Field) fft.Field {
	f := t.NewField()
	t.gather(f, g)
	f.Re[0], f.Im[0] = 0, 0
	for i := 1; i < len(f.Re); i++ {
		f.Re[i], f.Im[i] = f.Re[i]/t.slope[i], f.Im[i]/t.slope[i]
	}
	return f
}
