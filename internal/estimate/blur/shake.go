package blur

import (
	"context"
	"math"

	"flowrestore/internal/numeric/kernel"
	"flowrestore/internal/picture/light"
	"flowrestore/internal/picture/raster"
)

// Rounds on each level. More gained nothing; the fewer save time where the kernel is nearly known.
const fullRounds, quickRounds = 5, 3

// usual climbs in the usual view.
func (s *Scene) usual(ctx context.Context, curve light.Curve, size float64) []Blur {
	c := newClimb(mixed(s.near, curve), size)
	c.to(ctx, 0, fullRounds)
	return s.named(ctx, c)
}

// wide climbs from a wide size. The last two levels cost the most, so they are climbed only if there is a path by then.
func (s *Scene) wide(ctx context.Context, curve light.Curve, size float64) []Blur {
	const halfSize = 2
	c := newClimb(mixed(s.far(), curve), size)
	if c.to(ctx, halfSize, fullRounds); ctx.Err() != nil || !c.plausible() || 2*kernel.Radius(c.k) < usualShake/3 {
		return nil
	}
	c.grey = stretched(mixed(s.view(lastView), curve))
	c.to(ctx, 0, quickRounds)
	return s.named(ctx, c)
}

// narrowed thins a fitted path, which takes up some of the softness of the scene's own edges, as far as the spectrum agrees.
func (s *Scene) narrowed(k *raster.Planes) *raster.Planes {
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
