package operators

import (
	"image"
	"math"

	"flowrestore/internal/picture/raster"
)

// The data step of a blur. Were the whole periodic frame observed, with equal weights, one Wiener
// filter would solve it. So the missing part of the residual is filled in first, by rounds in which
// the last solution predicts it (an EM iteration, with momentum). Unlike conjugate gradients that
// has no sums over the image, so a tile's result does not depend on where it was cut; and away
// from the borders the step is exact whatever the number of rounds.

// Weighted rounds cover the whole frame, but their noise is heavy, so they settle soon.
const weightedRounds = 5

// borderRounds is more for a bolder step. With too few, ripples run in from the photo's edges.
func borderRounds(mu float64) int { return int(min(max(1.4/math.Sqrt(mu), 8), 64)) }

// border is a strip along one of the photo's edges, on which rounds are much cheaper.
type border struct {
	strip   *Blur
	outside image.Rectangle // the part of the frame beyond that edge
}

func (b *Blur) correct(z, residual *raster.Planes, mu float64) *raster.Planes {
	return z.Mix(1, 1, b.correction(residual, mu))
}

func (b *Blur) correction(residual *raster.Planes, mu float64) *raster.Planes {
	return b.wiener(b.bordered(residual, mu), mu)
}

// bordered completes a residual beyond the photo's edges.
func (b *Blur) bordered(residual *raster.Planes, mu float64) *raster.Planes {
	if b.borders == nil {
		b.findBorders()
	}
	complete := b.extended(residual)
	for _, border := range b.borders {
		filled := border.strip.completed(residual.Window(border.strip.observed), nil, mu, borderRounds(mu))
		complete.Paste(filled.Window(border.outside))
	}
	return complete
}

// weightedCorrection is correction with a weight from 0 to 1 on each pixel's residual.
func (b *Blur) weightedCorrection(residual, weights *raster.Planes, mu float64) *raster.Planes {
	return b.wiener(b.completed(residual, weights, mu, weightedRounds), mu)
}

// findBorders leaves out the edges where the window merely ends: they lie in a tile's halo.
func (b *Blur) findBorders() {
	b.borders = []border{}
	o, f, depth := b.observed, b.frame, b.kernel.Rect.Size().Mul(2).Add(image.Pt(8, 8))
	for _, side := range []struct {
		real           bool
		strip, outside image.Rectangle
	}{
		{o.Min.X == b.photo.Min.X, image.Rect(o.Min.X, o.Min.Y, o.Min.X+depth.X, o.Max.Y), image.Rect(f.Min.X, f.Min.Y, o.Min.X, f.Max.Y)},
		{o.Max.X == b.photo.Max.X, image.Rect(o.Max.X-depth.X, o.Min.Y, o.Max.X, o.Max.Y), image.Rect(o.Max.X, f.Min.Y, f.Max.X, f.Max.Y)},
		{o.Min.Y == b.photo.Min.Y, image.Rect(o.Min.X, o.Min.Y, o.Max.X, o.Min.Y+depth.Y), image.Rect(f.Min.X, f.Min.Y, f.Max.X, o.Min.Y)},
		{o.Max.Y == b.photo.Max.Y, image.Rect(o.Min.X, o.Max.Y-depth.Y, o.Max.X, o.Max.Y), image.Rect(f.Min.X, o.Max.Y, f.Max.X, f.Max.Y)},
	} {
		if side.real {
			strip := NewBlur(b.kernel, side.strip.Intersect(o), b.photo, b.threads)
			b.borders = append(b.borders, border{strip, side.outside})
		}
	}
}

// extended is a first guess at the whole frame: the residual's reflection, fading out.
func (b *Blur) extended(residual *raster.Planes) *raster.Planes {
	o, size := b.observed, b.kernel.Rect.Size()
	fade := func(v, from, to, reach int) float32 { return max(1-float32(max(from-v, v-to+1, 0))/float32(reach), 0) }
	across := make([]float32, b.frame.Dx())
	for i := range across {
		across[i] = fade(b.frame.Min.X+i, o.Min.X, o.Max.X, size.X)
	}
	complete := residual.Mirrored(b.frame)
	complete.EachRow(func(_, y int, row []float32) {
		down := fade(y, o.Min.Y, o.Max.Y, size.Y)
		for i := range row {
			row[i] *= down * across[i]
		}
	})
	return complete
}

// setExplained sets the gain to that of a correction and then the blur: what they explain of a residual.
func (b *Blur) setExplained(mu float64) {
	b.setGain(func(re, im float32) (float32, float32) { return (re*re + im*im) / (re*re + im*im + float32(mu)), 0 })
}

// completed runs the rounds. Nil weights are all 1.
func (b *Blur) completed(residual, weights *raster.Planes, mu float64, rounds int) *raster.Planes {
	b.setExplained(mu)
	complete := b.extended(residual)
	last := complete.Clone()
	for round := range rounds {
		next := b.filterInto(complete, complete, b.gain)
		if weights == nil {
			next.Paste(residual)
		} else {
			seen := next.Window(b.observed)
			next.Paste(seen.Mix(1, 1, residual.Clone().Mix(1, -1, seen).Multiply(weights)))
		}
		momentum := float32(round+1) / float32(round+3)
		complete, last = last.Mix(-momentum, 1+momentum, next), next
	}
	return complete
}

func (b *Blur) wiener(complete *raster.Planes, mu float64) *raster.Planes {
	b.setGain(func(re, im float32) (float32, float32) {
		power := re*re + im*im + float32(mu)
		return re / power, -im / power
	})
	return b.filter(complete, b.gain, b.domain)
}
