package blur

import (
	"context"
	"iter"
	"slices"

	"flowrestore/internal/numeric/parallel"
	"flowrestore/internal/picture/light"
)

// The sizes of shake that are presumed, in pixels. A climb finds any kernel from a fifth of its
// size to a little over it.
const usualShake, wideShake = 28, 100

// Guesses yields blurs that may explain the view, in rounds, of which the first is the cheapest and
// the likeliest. Presuming far too wide a shake lets the scene's texture into the kernel, so the
// last round presumes one between the other two. It judges none of them: see Evidence.
func (s *Scene) Guesses(ctx context.Context) iter.Seq[[]Blur] {
	side := float64(min(s.survey.area.Dx(), s.survey.area.Dy()))
	underEachCurve := func(guess func(light.Curve) []Blur) []Blur {
		var found [len(curves)][]Blur
		parallel.For(s.source.Threads, len(curves), func(i int) { found[i] = guess(curves[i]) })
		return slices.Concat(found[:]...)
	}
	return func(yield func([]Blur) bool) {
		more := yield(underEachCurve(func(curve light.Curve) []Blur {
			return append(s.usual(ctx, curve, min(usualShake, side/4)), s.ringed(ctx, curve)...)
		}))
		widest := min(wideShake, side/4.5)
		for _, size := range [...]float64{widest, 0.6 * widest} {
			more = more && size >= 1.5*usualShake && ctx.Err() == nil &&
				yield(underEachCurve(func(curve light.Curve) []Blur { return s.wide(ctx, curve, size) }))
		}
	}
}

// named returns what a finished climb has found: a disc or a softness if it looks like one, or else
// a shake. It returns nothing if the climb has failed.
func (s *Scene) named(ctx context.Context, c *climb) []Blur {
	if ctx.Err() != nil {
		return nil
	}
	switch shape := shapeOf(c.k); {
	case shape.isDisc():
		return []Blur{{Kind: Defocus, Size: shape.radius}}
	case shape.gaussian > roundFrom:
		return []Blur{{Kind: Soft, Size: shape.sigma}}
	case c.plausible():
		return []Blur{{Kind: Shake, Taps: s.narrowed(c.k)}}
	}
	return nil
}
