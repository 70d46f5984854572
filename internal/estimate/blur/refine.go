package blur

import (
	"context"
	"math"

	"flowrestore/internal/numeric/kernel"
	"flowrestore/internal/picture/light"
)

// How far off a measurement by eye may be: a share of the size, and degrees.
const sizeDoubt, angleDoubt = 0.27, 12

// Refine returns a blur near the given one that plainly fits the photo better, or else the given one.
func (s *Scene) Refine(ctx context.Context, given Blur) Blur {
	if given.Kind == Soft {
		return s.refineSoft(given)
	}
	if 3*kernel.Span(given.Kernel()) > min(s.near.Rect.Dx(), s.near.Rect.Dy()) { // too wide for its troughs to show
		return given
	}
	spectrum, best := s.spectra[light.Encoded](), given
	if s.linearity(given.Kernel()) > 0 {
		spectrum = s.spectra[light.Linear]()
	}
	if given.Kind == Defocus {
		best.Size = spectrum.bestDisc(ctx, given.Size*(1-sizeDoubt), given.Size*(1+sizeDoubt)).radius
	} else {
		best = spectrum.bestLine(ctx, given)
	}
	// Where no troughs show, the smallest blur wins by default.
	if best.Size <= max(given.Size*(1-sizeDoubt)*1.02, leastRadius) {
		return given
	}
	if spectrum.evidence(best.Kernel()) < spectrum.evidence(given.Kernel())+spectrum.plainEvidence() {
		return given
	}
	return best
}

// bestLine tries a grid of lengths and angles, and then closes in on the best.
func (s *spectrum) bestLine(ctx context.Context, given Blur) Blur {
	best, most := given, math.Inf(-1)
	longer, turn := given.Size*sizeDoubt/3, angleDoubt/3.0
	for _, reach := range []int{3, 1, 1, 1} {
		around, side := best, 2*reach+1
		for i := 0; i < side*side && ctx.Err() == nil; i++ {
			line := Blur{Kind: Motion, Size: around.Size + longer*float64(i%side-reach), Angle: around.Angle + turn*float64(i/side-reach)}
			if evidence := s.evidence(line.Kernel()); evidence > most {
				best, most = line, evidence
			}
		}
		longer, turn = longer/2, turn/2
	}
	return best
}

// A Gaussian leaves no troughs to go by. One that is too wide leaves the edges unexplained, and one
// that is too narrow is belied by even the sharpest edges.
func (s *Scene) refineSoft(given Blur) Blur {
	const plainly, step = 1.3, 0.92 // ratios; right sigmas stayed under the first
	unevenness := func(sigma float64) float64 {
		calm, busy := s.misfit(kernel.Gaussian(sigma), light.Encoded)
		return busy / max(calm, s.noise/2, 1e-3)
	}
	least := given.Size * (1 - 1.5*sizeDoubt)
	if base := unevenness(least); unevenness(given.Size) > plainly*base && s.softest() < 0.85*given.Size {
		for given.Size*step > least && unevenness(given.Size) > math.Sqrt(plainly)*base {
			given.Size *= step
		}
	} else if s.softness() > plainly*given.Size {
		given.Size *= 1 + sizeDoubt
	}
	return given
}
