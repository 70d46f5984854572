package operators

import (
	"image"

	"flowrestore/internal/numeric/fft"
	"flowrestore/internal/numeric/kernel"
	"flowrestore/internal/numeric/parallel"
	"flowrestore/internal/numeric/vector"
	"flowrestore/internal/picture/raster"
)

// Blur is convolution with a kernel. Real blur does not wrap round, so its domain is larger than
// what was observed: it includes the pixels that were smeared into the frame.
type Blur struct {
	observed, domain image.Rectangle
	frame            image.Rectangle // the transform's, which is periodic
	plan             *fft.Real
	spectrum         fft.Field // the kernel's
	work, gain       fft.Field
	threads          int
	kernel           *raster.Planes
	photo            image.Rectangle
	borders          []border // made on first use
}

// NewBlur prepares the blur that gave `observed`, a window onto `photo`. The kernel's Rect holds
// offsets from its centre. A Blur is not safe for concurrent use.
func NewBlur(k *raster.Planes, observed, photo image.Rectangle, threads int) *Blur {
	b := &Blur{observed: observed, threads: threads, kernel: k, photo: photo}
	b.domain = image.Rectangle{observed.Min.Sub(k.Rect.Max).Add(image.Pt(1, 1)), observed.Max.Sub(k.Rect.Min)}.Union(observed)
	// The domain's own blur reaches as far again, and must not meet that from the opposite side.
	least := observed.Size().Add(k.Rect.Size().Mul(2)).Add(image.Pt(6, 6))
	size := image.Pt(fft.FastSize(least.X), fft.FastSize(least.Y))
	b.frame = image.Rectangle{Max: size}.Add(observed.Min.Sub(size.Sub(observed.Size()).Div(2)))
	b.plan = fft.NewReal(b.frame, threads)
	b.spectrum, b.work, b.gain = b.plan.NewSpectrum(), b.plan.NewSpectrum(), b.plan.NewSpectrum()
	b.plan.Forward(b.spectrum, kernel.Wrapped(k, size.X, size.Y), b.frame)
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

func (b *Blur) setGain(of func(re, im float32) (float32, float32)) {
	parallel.Ranges(b.threads, len(b.gain.Re), func(from, to int) {
		for i := from; i < to; i++ {
			b.gain.Re[i], b.gain.Im[i] = of(b.spectrum.Re[i], b.spectrum.Im[i])
		}
	})
}

// filter multiplies p's spectrum by gain, and returns the part r of the result.
func (b *Blur) filter(p *raster.Planes, gain fft.Field, r image.Rectangle) *raster.Planes {
	return b.filterInto(raster.New(r, p.Channels, b.threads), p, gain)
}

// filterInto is filter, with a place for the result, which may be p.
func (b *Blur) filterInto(out, p *raster.Planes, gain fft.Field) *raster.Planes {
	re, im := b.work.Re, b.work.Im
	for c := range p.Channels {
		b.plan.Forward(b.work, p.Plane(c), p.Rect)
		parallel.Ranges(b.threads, len(re), func(from, to int) {
			vector.MultiplyComplex(re[from:to], im[from:], gain.Re[from:], gain.Im[from:])
		})
		b.plan.Backward(out.Plane(c), out.Rect, b.work)
	}
	return out
}
