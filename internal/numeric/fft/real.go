package fft

// #include "columns.h"
import "C"

import (
	"image"

	"flowrestore/internal/numeric/parallel"
)

// Real transforms real matrices, for half the work. Its spectra hold about half of the bins, in an
// order of their own, so they are only good for work on each bin alone.
type Real struct {
	frame        image.Rectangle
	threads      int
	across, down []float32 // roots of unity
}

// NewReal prepares transforms of a frame whose sides are from FastSize.
func NewReal(frame image.Rectangle, threads int) *Real {
	return &Real{frame, threads, roots(frame.Dx()), roots(frame.Dy())}
}

func (p *Real) bands() int { return p.frame.Dy()/2/lanes + 1 }

// NewSpectrum allocates a zeroed spectrum.
func (p *Real) NewSpectrum() Field {
	n := p.bands() * lanes * p.frame.Dx()
	return Field{make([]float32, n), make([]float32, n)}
}

// Forward transforms a frame that holds pix in the rectangle r, and 0 elsewhere.
func (p *Real) Forward(spectrum Field, pix []float32, r image.Rectangle) {
	p.pass(C.FFT_STRIPS_FORWARD, spectrum, pix, r)
	p.pass(C.FFT_BANDS, spectrum, pix, r)
}

// Backward undoes Forward, and writes the part of the frame that is in r. It spoils the spectrum.
func (p *Real) Backward(pix []float32, r image.Rectangle, spectrum Field) {
	p.pass(C.FFT_BANDS, Field{spectrum.Im, spectrum.Re}, pix, r)
	p.pass(C.FFT_STRIPS_BACKWARD, spectrum, pix, r)
}

func (p *Real) pass(kind uint32, f Field, pix []float32, r image.Rectangle) {
	width, last := p.frame.Dx(), p.bands()*lanes*p.frame.Dx()-1
	_, _, _ = f.Re[last], f.Im[last], pix[r.Dx()*r.Dy()-1] // C checks no bounds
	r = r.Sub(p.frame.Min)
	shape := C.fft_shape{C.int(width), C.int(p.frame.Dy()), C.int(r.Min.X), C.int(r.Min.Y), C.int(r.Max.X), C.int(r.Max.Y)}
	count, roots := width/lanes/2, p.down
	if kind == C.FFT_BANDS {
		count, roots = p.bands(), p.across
	}
	parallel.Ranges(p.threads, count, func(from, to int) {
		scratch, release := scratchFor(roots)
		defer release()
		if lanes == 8 {
			C.fft_real_8(kind, first(f.Re), first(f.Im), first(pix), shape, C.int(from), C.int(to), first(roots), scratch)
		} else {
			C.fft_real_4(kind, first(f.Re), first(f.Im), first(pix), shape, C.int(from), C.int(to), first(roots), scratch)
		}
	})
}
