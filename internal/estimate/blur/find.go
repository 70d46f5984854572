package blur

import (
	"context"
	"slices"

	"flowrestore/internal/numeric/kernel"
	"flowrestore/internal/numeric/parallel"
	"flowrestore/internal/picture/light"
)

// roundFrom is a likeness to a Gaussian, which free-form estimates of soft photos passed.
const roundFrom = 0.93

const (
	leastSoftness = 0.7  // a sigma in pixels; estimates for sharp photos come to 0.5
	wideDefocus   = 3.0  // a radius in pixels, below which a disc is hard to tell from softness
	plainArea     = 10   // pixels that a kernel must cover to be plainly more than softness
	muchBlown     = 0.05 // the share of the view that is clipped, from which its edges mislead
	probeView     = 256  // pixels
)

// Confidences. A blur is found from Likely up, and needs no second opinion from Sure up.
const Likely, Sure = 0.6, 0.85

// settled is the confidence at which the search ends. Later guesses then gained nothing.
const settled = 0.95

// Find estimates the blur, of whichever kind fits.
func (s *Scene) Find(ctx context.Context) (Blur, error) {
	var guesses []Blur
	if !s.IsSharp() {
		var best Blur
		if best, guesses = s.likeliest(ctx); best.Kind != Sharp || ctx.Err() != nil {
			return best, ctx.Err()
		}
	}
	soft := s.Softness(guesses)
	if soft.Kind == Soft {
		if soft.Confidence = s.Confidence(soft); soft.Confidence >= Sure { // A soft background can pass for it.
			return soft, nil
		}
	}
	if s.IsSharp() || s.hasFineDetail() && anySoft(guesses) {
		return Blur{Kind: Sharp}, nil
	}
	return Blur{Kind: Unsure}, nil
}

// trusts reports whether a shake or a defocus is likely enough to undo. The calibration has few
// blown photos and few wide shakes. It is too hopeful of the first, and too doubtful of the second.
func (s *Scene) trusts(b Blur) bool {
	const wideSpan, likelyIfWide = 48, 1. / 3 // pixels, and a confidence
	switch {
	case s.blown() > muchBlown:
		return b.Confidence >= Sure
	case b.Kind == Defocus && b.Size < wideDefocus: // Otherwise it is undone as softness, which is no safer.
		return b.Confidence >= 0.5
	case b.Kind == Shake && kernel.Span(b.Taps) >= wideSpan:
		return b.Confidence >= likelyIfWide
	}
	return b.Confidence >= Likely
}

// likeliest returns the likeliest shake or defocus that it trusts, or else a Sharp blur, and all the guesses that it made.
func (s *Scene) likeliest(ctx context.Context) (best Blur, all []Blur) {
	for round := range s.Guesses(ctx) {
		parallel.For(s.source.Threads, len(round), func(i int) {
			if round[i].Kind != Soft && ctx.Err() == nil {
				round[i].Confidence = s.Confidence(round[i])
			}
		})
		for _, guess := range round {
			if all = append(all, guess); guess.Confidence > best.Confidence && s.trusts(guess) {
				best = guess
			}
		}
		if best.Confidence >= settled {
			break
		}
	}
	return best, all
}

// Softness measures plain softness by the edges, or failing that takes the sigma of a guess.
func (s *Scene) Softness(guesses []Blur) Blur {
	if sigma := s.softness(); sigma > 0 {
		return Blur{Kind: Soft, Size: sigma}
	}
	for _, guess := range guesses {
		if sigma := min(guess.Size, s.softest()); guess.Kind == Soft && sigma >= leastSoftness {
			return Blur{Kind: Soft, Size: sigma}
		}
	}
	return Blur{Kind: Sharp}
}

// FindPlain is Find for a photo that nobody has called blurred: it finds only a plain shake or a wide
// defocus. If the photo seems to have one that cannot be trusted, the kind is Unsure. A sharp photo
// costs it one pass over the view, and a soft one a small estimate.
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
	b, guesses := s.likeliest(ctx)
	switch {
	case b.isPlain():
		return b, true, ctx.Err()
	case b.Kind == Sharp && (!anySoft(guesses) || s.blown() > muchBlown): // Clipped streaks can make a climb end in a blob.
		return Blur{Kind: Unsure}, false, ctx.Err()
	}
	return Blur{}, false, ctx.Err()
}

func anySoft(guesses []Blur) bool {
	return slices.ContainsFunc(guesses, func(b Blur) bool { return b.Kind == Soft })
}

// isPlain reports a blur that is plainly more than softness.
func (b Blur) isPlain() bool {
	const shakeBelow = 0.88 // a likeness to a Gaussian, which all but the smallest shakes stayed under
	return b.Kind == Shake && kernel.Area(b.Taps) >= plainArea && shapeOf(b.Taps).gaussian < shakeBelow || b.Kind == Defocus && b.Size >= wideDefocus
}
