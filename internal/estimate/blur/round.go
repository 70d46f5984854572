package blur

import (
	"context"
	"math"

	"flowrestore/internal/numeric/kernel"
	"flowrestore/internal/picture/light"
	"flowrestore/internal/picture/raster"
)

// shape says how like a disc and a Gaussian a kernel is, and of what sizes.
type shape struct {
	disc, radius    float64
	gaussian, sigma float64
}

func shapeOf(k *raster.Planes) (s shape) {
	even := math.Sqrt(kernel.Area(k) / math.Pi) // the radius of a disc that is as spread out
	for radius := max(0.7*even, 1); radius < 1.6*even+1; radius *= 1.05 {
		if like := likeness(k, kernel.Disc(radius)); like > s.disc {
			s.disc, s.radius = like, radius
		}
		if like := likeness(k, kernel.Gaussian(radius/2).Window(k.Rect.Inset(-3))); like > s.gaussian {
			s.gaussian, s.sigma = like, radius/2
		}
	}
	return s
}

// isDisc held for most defocused photos and for no soft one.
func (s shape) isDisc() bool {
	return s.radius > leastRadius && s.disc > 0.9 && s.disc > s.gaussian+0.004
}

// The radii that are searched, in pixels, and the step between them. A smaller disc's first dark
// ring lies among the noise.
const leastRadius, mostRadius, radiusStep = 2.2, 32, 1.07

// plainEvidence is in nats a frequency. Wrong discs and lines gained up to about half of it. A
// smaller view than the usual has fewer frequencies, and gains more by chance.
func (s *spectrum) plainEvidence() float64 {
	return 0.005 * usualView / math.Sqrt(float64(s.Width*s.Height))
}

type disc struct{ radius, evidence float64 }

// ringed guesses the disc whose dark rings fit the spectrum best. Where no rings show, the smallest wins, and is no guess.
func (s *Scene) ringed(ctx context.Context, curve light.Curve) []Blur {
	side := min(s.near.Rect.Dx(), s.near.Rect.Dy())
	best := s.spectra[curve]().bestDisc(ctx, leastRadius, min(mostRadius, float64(side)/12))
	if best.radius <= leastRadius {
		return nil
	}
	return []Blur{{Kind: Defocus, Size: best.radius}}
}

func (s *spectrum) bestDisc(ctx context.Context, from, to float64) disc {
	best := disc{radius: from, evidence: s.evidence(kernel.Disc(from))}
	try := func(radius float64) {
		if evidence := s.evidence(kernel.Disc(radius)); evidence > best.evidence {
			best = disc{radius: radius, evidence: evidence}
		}
	}
	for radius := from * radiusStep; radius < to && ctx.Err() == nil; radius *= radiusStep {
		try(radius)
	}
	for _, step := range []float64{1.035, 1.017} {
		around := best.radius
		try(around * step)
		try(around / step)
	}
	return best
}
