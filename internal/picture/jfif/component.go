package jfif

import (
	"image"
	"math"

	"flowrestore/internal/numeric/dct"
	"flowrestore/internal/numeric/vector"
	"flowrestore/internal/picture/raster"
)

// Levels is the number of 8-bit steps in one [-1, 1] unit. Tables are in those steps.
const Levels = 127.5

// Component is the geometry of one of Y, Cb and Cr.
type Component struct {
	Cell   image.Point // pixels to one sample
	Origin image.Point // a corner of some block
	Luma   bool
}

// Component returns the geometry of channel c.
func (q *Quantisation) Component(c int) Component {
	if c == 0 {
		return Component{image.Pt(1, 1), q.Origin, true}
	}
	return Component{q.Subsampling, q.Origin, false}
}

// Blocks returns the samples of all the blocks that a rectangle of pixels touches.
func (k Component) Blocks(r image.Rectangle) image.Rectangle {
	r = r.Sub(k.Origin)
	across, down := raster.Reduce(r, k.Cell.X), raster.Reduce(r, k.Cell.Y)
	return raster.Align(image.Rect(across.Min.X, down.Min.Y, across.Max.X, down.Max.Y), 8)
}

// Subsample averages one channel over each cell. Beyond p it repeats the edge, as encoders do,
// or else takes zeros.
func (k Component) Subsample(p *raster.Planes, repeatEdge bool) *raster.Planes {
	out := raster.New(k.Blocks(p.Rect), 1, p.Threads)
	share := 1 / float32(k.Cell.X*k.Cell.Y)
	left := p.Rect.Min.X - k.Origin.X - out.Rect.Min.X*k.Cell.X // where p starts in a line of whole cells
	out.EachRange(func(top, bottom int) {
		line := make([]float32, out.Rect.Dx()*k.Cell.X)
		inner := line[left:][:p.Rect.Dx()]
		for v := top; v < bottom; v++ {
			clear(inner)
			for y := k.Origin.Y + v*k.Cell.Y; y < k.Origin.Y+(v+1)*k.Cell.Y; y++ {
				if inside := min(max(y, p.Rect.Min.Y), p.Rect.Max.Y-1); inside == y || repeatEdge {
					vector.Mix(inner, 1, share, p.Row(0, inside))
				}
			}
			for x := 0; x < left && repeatEdge; x++ {
				line[x] = inner[0]
			}
			for x := left + len(inner); x < len(line) && repeatEdge; x++ {
				line[x] = inner[len(inner)-1]
			}
			row := out.Row(0, v)
			if k.Cell.X == 1 {
				copy(row, line)
				continue
			}
			for dx := range k.Cell.X {
				for i := range row {
					row[i] += line[i*k.Cell.X+dx]
				}
			}
		}
	})
	return out
}

// Replicate writes each sample, times gain, to all of its cell's pixels in dst.
func (k Component) Replicate(dst, samples *raster.Planes, gain float32) {
	left := dst.Rect.Min.X - k.Origin.X - samples.Rect.Min.X*k.Cell.X
	dst.EachRow(func(_, y int, row []float32) {
		source := samples.Row(0, samples.Rect.Min.Y+(y-k.Origin.Y-samples.Rect.Min.Y*k.Cell.Y)/k.Cell.Y)
		for dx := range k.Cell.X {
			for x, i := dx, (left+dx)/k.Cell.X; x < len(row); x, i = x+k.Cell.X, i+1 {
				row[x] = gain * source[i]
			}
		}
	})
}

// Sharpen undoes, in samples taken from decoded pixels, the triangle filter with which most
// decoders enlarge chroma: averaged again, that leaves [1 6 1]/8 along each halved axis.
func (k Component) Sharpen(samples *raster.Planes) *raster.Planes {
	inverse := []float32{0.00104, -0.00714, 0.04163, -0.24264, 1.41421, -0.24264, 0.04163, -0.00714, 0.00104}
	reach := len(inverse) / 2
	for _, axis := range []image.Point{{1, 0}, {0, 1}} {
		if axis.X*k.Cell.X+axis.Y*k.Cell.Y != 2 {
			continue
		}
		padded := samples.Mirrored(samples.Rect.Inset(-reach))
		samples = samples.Like()
		width := padded.Rect.Dx()
		stride := axis.X + axis.Y*width
		samples.EachRow(func(_, y int, row []float32) {
			centre := (y-padded.Rect.Min.Y)*width + reach
			vector.AddRows(row, inverse, padded.Pix[centre-reach*stride:], stride)
		})
	}
	return samples
}

// Coefficients turns samples, in place, into what an encoder quantises.
func (k Component) Coefficients(samples *raster.Planes) *raster.Planes {
	if k.Luma { // JPEG's zero is level 128.
		samples.Map(func(v float32) float32 { return v - 0.5/Levels })
	}
	return EachBlock(samples.Scale(Levels), dct.Of8.Forward)
}

// EachBlock calls work, in parallel, with the start and row stride of each block, and returns p.
func EachBlock(p *raster.Planes, work func(pix []float32, stride int)) *raster.Planes {
	width := p.Rect.Dx()
	p.EachY(func(y int) {
		if y%8 == 0 {
			for x := 0; x < width; x += 8 {
				work(p.Pix[(y-p.Rect.Min.Y)*width+x:], width)
			}
		}
	})
	return p
}

// Round returns the nearest multiple of a step.
func Round(coefficient, step float32) float32 {
	return step * float32(math.Floor(float64(coefficient/step)+0.5))
}
