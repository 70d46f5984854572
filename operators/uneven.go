package operators

import (
	"flowrestore/internal/numeric/fft"
	"flowrestore/internal/numeric/parallel"
	"flowrestore/internal/picture/raster"
)

// Weights ten times the usual, or a tenth of it, get nine tenths of their move in this many rounds.
const unevenRounds = 6

// uneven returns the d that minimises weights (H d - residual)² + mu firmness d², summed over the
// frame. Where a weight is negative, only falling short of the residual counts, by its magnitude.
//
// It is Peaceman-Rachford splitting: reflect in the two costs, pixel by pixel, and then in the set
// of pairs (H d, d), by Wiener's filter. One round is exact where weights and firmness are 1, and
// no sum runs over the image, so tiles agree.
func (b *Blur) uneven(residual, weights, firmness *raster.Planes, mu float64) *raster.Planes {
	move := residual.Like()
	for first := 0; first < move.Channels; first += 2 {
		last := min(first+2, move.Channels)
		r, w, f := residual.Slice(first, last).Pix, weights.Slice(first, last).Pix, firmness.Slice(first, last).Pix
		// Two channels go through at once, as real and imaginary parts.
		blurred, sharp := make([]float32, 2*len(b.work.Re)), make([]float32, 2*len(b.work.Re))
		for round := range unevenRounds {
			parallel.Ranges(b.threads, len(r), func(from, to int) {
				for i := from; i < to; i++ {
					if weight := w[i]; weight >= 0 || blurred[i] < r[i] {
						weight = max(weight, -weight)
						blurred[i] += 2 * weight / (1 + weight) * (r[i] - blurred[i])
					}
					sharp[i] *= (1 - f[i]) / (1 + f[i])
				}
			})
			b.reflect(halves(blurred), halves(sharp), float32(mu), round)
		}
		for i, out := 0, move.Slice(first, last).Pix; i < len(out); i++ {
			out[i] = sharp[i] / (1 + f[i])
		}
	}
	return move.Window(b.domain)
}

func halves(pix []float32) fft.Field { return fft.Field{Re: pix[:len(pix)/2], Im: pix[len(pix)/2:]} }

// reflect mirrors a pair of pictures in the nearest pair of which one is the other's blur.
func (b *Blur) reflect(blurred, sharp fft.Field, mu float32, round int) {
	if b.plan.Forward(blurred); round > 0 { // Before that, sharp is 0.
		b.plan.Forward(sharp)
	}
	scale := 1 / float32(len(sharp.Re))
	parallel.Ranges(b.threads, len(sharp.Re), func(from, to int) {
		for i := from; i < to; i++ {
			re, im := b.spectrum.Re[i], b.spectrum.Im[i]
			twice := 2 / (re*re + im*im + mu)
			dRe := twice * (re*blurred.Re[i] + im*blurred.Im[i] + mu*sharp.Re[i])
			dIm := twice * (re*blurred.Im[i] - im*blurred.Re[i] + mu*sharp.Im[i])
			blurred.Re[i], blurred.Im[i] = scale*(re*dRe-im*dIm-blurred.Re[i]), scale*(re*dIm+im*dRe-blurred.Im[i])
			sharp.Re[i], sharp.Im[i] = scale*(dRe-sharp.Re[i]), scale*(dIm-sharp.Im[i])
		}
	})
	if b.plan.Backward(sharp); round < unevenRounds-1 { // After that, blurred is not needed.
		b.plan.Backward(blurred)
	}
}
