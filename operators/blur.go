package operators

import (
	"image"

	"flowrestore/internal/fft"
	"flowrestore/internal/parallel"
	"flowrestore/internal/raster"
	"flowrestore/internal/tune"
)

// Blur is convolution with a kernel. Real blur does not wrap round, so its domain is larger than
// what was observed: it includes the pixels that were smeared into the frame.
type Blur struct {
	observed, domain image.Rectangle
	plan             *fft.Plan
	spectrum         fft.Field // the kernel's
	work, gain       fft.Field
	threads          int
}

// NewBlur prepares the blur that gave the observed rectangle. The kernel's Rect holds offsets, so
// its centre is at (0, 0). A Blur is not safe for concurrent use.
func NewBlur(kernel *raster.Planes, observed image.Rectangle, threads int) *Blur {
	b := &Blur{observed: observed, threads: threads}
	b.domain = image.Rectangle{observed.Min.Sub(kernel.Rect.Max).Add(image.Pt(1, 1)), observed.Max.Sub(kernel.Rect.Min)}.Union(observed)
	const gap = 8 // keeps opposite borders apart
	b.plan = fft.NewPlan(fft.FastSize(b.domain.Dx()+gap), fft.FastSize(b.domain.Dy()+gap), threads)
	b.spectrum, b.work, b.gain = b.plan.NewField(), b.plan.NewField(), b.plan.NewField()
	for y := kernel.Rect.Min.Y; y < kernel.Rect.Max.Y; y++ {
		for i, weight := range kernel.Row(0, y) {
			b.spectrum.Re[raster.Mod(y, b.plan.Height)*b.plan.Width+raster.Mod(kernel.Rect.Min.X+i, b.plan.Width)] = weight
		}
	}
	b.plan.Forward(b.spectrum)
	return b
}

// Domain returns the pixels that the observed ones depend on.
func (b *Blur) Domain() image.Rectangle { return b.domain }

// Apply implements Linear.
func (b *Blur) Apply(x *raster.Planes) *raster.Planes { return b.filter(x, b.spectrum, b.observed) }

// Adjoint implements Linear.
func (b *Blur) Adjoint(y *raster.Planes) *raster.Planes {
	b.setGain(func(re, im float32) (float32, float32) { return re, -im })
	return b.filter(y, b.gain, b.domain)
}

func (b *Blur) correction(residual *raster.Planes, mu float64) *raster.Planes {
	return b.weightedCorrection(residual, nil, mu)
}

// weightedCorrection solves with a weight from 0 to 1 on each pixel's residual; nil means all 1.
//
// Were the whole periodic frame observed with weight 1, one Wiener filter would solve it. So each
// round fills in what is missing with what the last solution predicts there (an EM iteration,
// with momentum). Unlike conjugate gradients this has no sums over the image, so a tile's result
// does not depend on where it was cut, and away from the borders it is exact from the start.
func (b *Blur) weightedCorrection(residual, weights *raster.Planes, mu float64) *raster.Planes {
	frame := image.Rectangle{Max: image.Pt(b.plan.Width, b.plan.Height)}.Add(b.domain.Min)
	m := float32(mu)
	b.setGain(func(re, im float32) (float32, float32) { return (re*re + im*im) / (re*re + im*im + m), 0 })
	complete := residual.Window(frame)
	var last *raster.Planes
	rounds := int(tune.F("rounds", 4))
	for round := range rounds {
		next := b.filter(complete, b.gain, frame)
		if weights == nil {
			next.Paste(residual)
		} else {
			seen := next.Window(b.observed)
			next.Paste(seen.Mix(1, 1, residual.Clone().Mix(1, -1, seen).Multiply(weights)))
		}
		complete = next
		if last != nil {
			momentum := float32(round) / float32(round+2)
			complete = last.Mix(-momentum, 1+momentum, next)
		}
		last = next
	}
	b.setGain(func(re, im float32) (float32, float32) {
		power := re*re + im*im + m
		return re / power, -im / power
	})
	return b.filter(complete, b.gain, b.domain)
}

func (b *Blur) setGain(of func(re, im float32) (float32, float32)) {
	parallel.Ranges(b.threads, len(b.gain.Re), func(from, to int) {
		for i := from; i < to; i++ {
			b.gain.Re[i], b.gain.Im[i] = of(b.spectrum.Re[i], b.spectrum.Im[i])
		}
	})
}

// filter multiplies p's spectrum by gain, and returns the part r of the result. A real filter
// keeps real and imaginary parts apart, so channels go through two at a time.
func (b *Blur) filter(p *raster.Planes, gain fft.Field, r image.Rectangle) *raster.Planes {
	out := raster.New(r, p.Channels, b.threads)
	frame := image.Rectangle{Max: image.Pt(b.plan.Width, b.plan.Height)}.Add(b.domain.Min)
	re, im := b.work.Re, b.work.Im
	parts := [2]*raster.Planes{{Rect: frame, Channels: 1, Pix: re}, {Rect: frame, Channels: 1, Pix: im}}
	scale := 1 / float32(len(re))
	for first := 0; first < p.Channels; first += 2 {
		clear(re)
		clear(im)
		pair := parts[:min(2, p.Channels-first)]
		for i, part := range pair {
			part.Paste(p.Slice(first+i, first+i+1))
		}
		b.plan.Forward(b.work)
		parallel.Ranges(b.threads, len(re), func(from, to int) {
			for i := from; i < to; i++ {
				re[i], im[i] = (re[i]*gain.Re[i]-im[i]*gain.Im[i])*scale, (re[i]*gain.Im[i]+im[i]*gain.Re[i])*scale
			}
		})
		b.plan.Backward(b.work)
		for i, part := range pair {
			out.Slice(first+i, first+i+1).Paste(part)
		}
	}
	return out
}
