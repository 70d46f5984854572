package resample

import (
	"image"
	"math"
	"math/cmplx"

	"flowrestore/internal/picture/raster"
)

// Similarity turns, scales and moves points, which are x + iy. A picture's first pixel reaches from 0 to 1.
type Similarity struct{ Origin, Step complex128 }

// At returns where a point goes.
func (s Similarity) At(point complex128) complex128 { return s.Origin + s.Step*point }

// Inverse undoes s.
func (s Similarity) Inverse() Similarity { return Similarity{-s.Origin / s.Step, 1 / s.Step} }

// Then does s, and then next.
func (s Similarity) Then(next Similarity) Similarity {
	return Similarity{next.At(s.Origin), s.Step * next.Step}
}

// Scaling multiplies by a factor.
func Scaling(factor float64) Similarity { return Similarity{Step: complex(factor, 0)} }

// Bounds returns the pixels that a rectangle goes to.
func (s Similarity) Bounds(r image.Rectangle) (bounds image.Rectangle) {
	for _, corner := range []image.Point{r.Min, r.Max, {r.Min.X, r.Max.Y}, {r.Max.X, r.Min.Y}} {
		at := s.At(complex(float64(corner.X), float64(corner.Y)))
		x, y := int(math.Floor(real(at))), int(math.Floor(imag(at)))
		bounds = bounds.Union(image.Rect(x, y, x+1, y+1))
	}
	return bounds
}

// Source returns the pixels that Warp reads for r.
func (s Similarity) Source(r image.Rectangle) image.Rectangle {
	return s.Bounds(r).Inset(-2 - int(2*cmplx.Abs(s.Step)))
}

// Warp returns planes for r, in which each point has what p has where s takes it. Beyond p is its reflection.
// It is bicubic as PyTorch's grid_sample is, and smooths p first if it reduces it.
func Warp(p *raster.Planes, r image.Rectangle, s Similarity) *raster.Planes {
	const sharpBelow, interpolating = 1.05, -0.75
	p = p.Mirrored(s.Source(r))
	if step := cmplx.Abs(s.Step); step > sharpBelow {
		taps, sum := make([]float32, int(2*step)+1), float32(-1)
		for i := range taps {
			taps[i] = cubic(float64(i)/step, keys)
			sum += 2 * taps[i]
		}
		p = p.Smooth(taps...).Scale(1 / sum / sum)
	}
	out := raster.New(r, p.Channels, p.Threads)
	out.EachY(func(y int) {
		for x := r.Min.X; x < r.Max.X; x++ {
			at := s.At(complex(float64(x)+0.5, float64(y)+0.5)) - (0.5 + 0.5i)
			left, top := math.Floor(real(at))-1, math.Floor(imag(at))-1
			var across, down [4]float32
			for i := range across {
				across[i], down[i] = cubic(left+float64(i)-real(at), interpolating), cubic(top+float64(i)-imag(at), interpolating)
			}
			for c := range p.Channels {
				var sum float32
				for i, weight := range down {
					row := p.Row(c, int(top)+i)[int(left)-p.Rect.Min.X:]
					sum += weight * (across[0]*row[0] + across[1]*row[1] + across[2]*row[2] + across[3]*row[3])
				}
				out.Set(c, x, y, sum)
			}
		}
	})
	return out
}
