package blur

import (
	"context"
	"math"

	"flowrestore/internal/numeric/kernel"
	"flowrestore/internal/picture/light"
	"flowrestore/internal/picture/raster"
)

// The sizes of shake that are presumed, in pixels. A climb finds any kernel from a fifth of its
// size to a little over it.
const usualShake, wideShake = 28, 100

// Rounds on each level. More gained nothing; the fewer save time where the kernel is nearly known.
const fullRounds, quickRounds = 5, 3

// candidate is a free-form kernel, and what speaks for it.
type candidate struct {
	k               *raster.Planes
	evidence, merit float64
	trusted         bool
}

func better(a, b candidate) candidate {
	if a.trusted == b.trusted && b.merit > a.merit || b.trusted && !a.trusted {
		return b
	}
	return a
}

// shake climbs from the usual size, and from a wide one if the view has room. Presuming far too much lets
// the scene's texture into the kernel, so a wide one that fails is tried again from between the two.
func (s *Scene) shake(ctx context.Context, curve light.Curve) candidate {
	side := float64(min(s.survey.area.Dx(), s.survey.area.Dy()))
	usual := newClimb(mixed(s.near, curve), min(usualShake, side/4))
	if usual.to(ctx, 0, fullRounds); ctx.Err() != nil {
		return candidate{}
	}
	best, widest := s.judged(usual, curve), min(wideShake, side/4.5)
	for _, size := range [...]float64{widest, 0.6 * widest} {
		if size < 1.5*usualShake {
			break
		}
		wide, settled := s.wide(ctx, curve, size, best)
		if best = better(best, wide); settled {
			break
		}
	}
	return best
}

// wide climbs from a wide size. It has settled the matter if it is trusted, or finds no more than is known.
func (s *Scene) wide(ctx context.Context, curve light.Curve, size float64, known candidate) (found candidate, settled bool) {
	// The last two levels cost the most, so they are climbed only for what the usual size may have missed.
	const halfSize = 2
	c := newClimb(mixed(s.far(), curve), size)
	if c.to(ctx, halfSize, fullRounds); ctx.Err() != nil || !c.plausible() {
		return known, ctx.Err() != nil
	}
	if reach := 2 * kernel.Radius(c.k); reach < usualShake/3 || known.trusted && float64(reach) < leeway*float64(kernel.Radius(known.k)+1) {
		return known, true
	}
	c.grey = stretched(mixed(s.view(lastView), curve))
	if c.to(ctx, 0, quickRounds); ctx.Err() != nil {
		return known, true
	}
	found = s.judged(c, curve)
	return found, found.trusted
}

const (
	// A wide, wrong kernel can make a photo crisp, but seldom fits its spectrum. On 40 held-out shakes
	// weights of 3 and 5 both chose kernels 0.4 dB better than 1 did.
	evidenceWeight = 3
	// An estimate that fails shrinks towards a dot, which does no harm and so scores fairly. This
	// many nats a frequency for each e-fold of area favour the one that did not.
	areaWeight = 0.05
	// Right kernels had evidence down to -0.015 nats a frequency, and crispness down to -0.03.
	leastEvidence, leastCrispness = -0.025, -0.05
	// The wider a wrong kernel, the more harm it does. So the two together must pass leastCrispness
	// by this much for each pixel of span.
	proofPerPixel = 0.001
	// Clipped edges are sharp whatever the blur, and mislead the climb. With over this share clipped, kernels
	// that helped had the two together above blownProof, and most that harmed had them below.
	muchBlown, blownProof = 0.05, 0.06
)

func (s *Scene) judged(c *climb, curve light.Curve) candidate {
	evidence, crisp := s.spectra[curve]().evidence(c.k), crispness(s.near, c.k, curve)
	proven := evidence > leastEvidence && crisp > leastCrispness &&
		evidence+crisp > leastCrispness+proofPerPixel*float64(kernel.Span(c.k)) && (evidence+crisp > blownProof || s.blown() < muchBlown)
	return candidate{c.k, evidence, evidenceWeight*evidence + crisp + areaWeight*math.Log(kernel.Area(c.k)), proven && c.plausible()}
}

// firmed narrows a fitted path, which takes up some of the softness of the scene's own edges, as far as the spectrum agrees.
func (s *Scene) firmed(k *raster.Planes) *raster.Planes {
	best, most := k, math.Inf(-1)
	for _, power := range [...]float64{1, 1.15, 1.3} {
		narrower := kernel.Normalised(k.Clone().Map(func(v float32) float32 { return float32(math.Pow(float64(v), power)) }))
		for _, curve := range curves {
			if evidence := s.spectra[curve]().evidence(narrower); evidence > most {
				best, most = narrower, evidence
			}
		}
	}
	return best
}

// plausible reports whether the kernel looks like a camera's path: mostly in one piece, and clear
// of its bounds. A repeating pattern in the scene gives scattered copies that fill them.
func (c *climb) plausible() bool {
	const leastWhole = 0.7
	return kernel.Radius(c.k) < c.limit() && kernel.Pieces(c.k, max(2, kernel.Radius(c.k)/4))[0].Share >= leastWhole
}
