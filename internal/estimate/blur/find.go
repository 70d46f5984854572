package blur

import (
	"context"
	"image"
	"slices"

	"flowrestore/internal/numeric/kernel"
	"flowrestore/internal/numeric/parallel"
	"flowrestore/internal/picture/light"
	"flowrestore/internal/picture/raster"
)

// Likenesses to a Gaussian. Free-form estimates of soft photos gave over 0.93, and those of all
// but the smallest shakes under 0.88.
const roundFrom, plainShakeBelow = 0.93, 0.88

const (
	// Sigmas in pixels. Estimates for sharp photos come to 0.5, and a few pass dotSigma.
	dotSigma, leastSoftness = 0.6, 0.7
	wideDefocus             = 3.0 // a radius in pixels, below which a disc is hard to tell from softness
	plainArea               = 10  // pixels that a kernel must cover to be plainly more than softness
	probeView               = 256 // pixels
)

// Find estimates the blur, of whichever kind fits.
func (s *Scene) Find(ctx context.Context) (Blur, error) {
	if s.IsSharp() {
		return s.soft(0), nil
	}
	var shakes [len(curves)]candidate
	var discs [len(curves)]disc
	parallel.For(s.source.Threads, len(curves), func(i int) {
		shakes[i], discs[i] = s.shake(ctx, curves[i]), s.ringed(ctx, curves[i])
	})
	if err := ctx.Err(); err != nil {
		return Blur{}, err
	}
	shake, ringed := better(shakes[0], shakes[1]), discs[0]
	if discs[1].evidence > ringed.evidence {
		ringed = discs[1]
	}
	shape := shapeOf(shake.k)
	switch {
	case ringed.plain && (!shake.trusted || shape.gaussian > plainShakeBelow || ringed.evidence > shake.evidence):
		return s.defocus(ringed.radius), nil
	case shape.isDisc():
		return s.defocus(shape.radius), nil
	case shape.gaussian > roundFrom && shape.sigma < dotSigma && !s.hasFineDetail():
		return Blur{Kind: Unsure}, nil // the photo is not sharp, so the estimate has collapsed
	case shape.gaussian > roundFrom:
		return s.soft(shape.sigma), nil
	case shake.trusted:
		if k := s.firmed(shake.k); !isWispy(k) {
			return Blur{Kind: Shake, Taps: k}, nil
		}
	}
	return Blur{Kind: Unsure}, nil
}

// isWispy reports a kernel that is mostly a dot, with faint wisps far out: a wide shake whose path was not found.
// Such kernels gained nothing on held-out photos.
func isWispy(k *raster.Planes) bool {
	const leastSpan, dotReach, inDot = 20, 2, 0.9 // pixels, and then a share of the sum of squares
	peak := slices.Index(k.Pix, slices.Max(k.Pix))
	around := image.Rect(0, 0, 1, 1).Inset(-dotReach).Add(k.Rect.Min).Add(image.Pt(peak%k.Rect.Dx(), peak/k.Rect.Dx()))
	return kernel.Span(k) >= leastSpan && kernel.Area(k) > inDot*kernel.Area(k.Window(around))
}

// defocus declines where some part has fine detail: that is a subject before a blurred background.
func (s *Scene) defocus(radius float64) Blur {
	if s.hasFineDetail() {
		return Blur{Kind: Unsure}
	}
	return Blur{Kind: Defocus, Size: radius}
}

// soft measures plain softness by the edges, or failing that takes a guess at its sigma.
func (s *Scene) soft(guess float64) Blur {
	if sigma := s.softness(); sigma > 0 {
		return Blur{Kind: Soft, Size: sigma}
	}
	if sigma := min(guess, s.softest()); sigma >= leastSoftness {
		return Blur{Kind: Soft, Size: sigma}
	}
	return Blur{Kind: Sharp}
}

// FindPlain is Find for a photo that nobody has called blurred: it reports only a plain shake or a
// wide defocus. A sharp photo costs it one pass over the view, and a soft one a small estimate.
func (s *Scene) FindPlain(ctx context.Context) (b Blur, found bool, err error) {
	if s.IsSharp() {
		return b, false, nil
	}
	probe := newClimb(mixed(s.view(probeView), light.Halfway), usualShake)
	if probe.to(ctx, 0, quickRounds); ctx.Err() != nil {
		return b, false, ctx.Err()
	}
	if shape := shapeOf(probe.k); shape.gaussian > roundFrom && shape.radius < 0.85*wideDefocus {
		return b, false, nil
	}
	b, err = s.Find(ctx)
	plainShake := b.Kind == Shake && kernel.Area(b.Taps) >= plainArea && shapeOf(b.Taps).gaussian < plainShakeBelow
	return b, plainShake || b.Kind == Defocus && b.Size >= wideDefocus, err
}
