package blur

import (
	"image"
	"math"

	"flowrestore/internal/numeric/kernel"
	"flowrestore/internal/picture/light"
)

// sharpFrom parts the crispest of sharp, noisy and compressed photos (1.55 and up) from that of
// shaken and defocused ones (up to 1.4, but for clipped lights).
const sharpFrom = 1.5

// IsSharp reports whether the view has sharp edges in every direction, which rules out shake and defocus.
func (s *Scene) IsSharp() bool { return s.crispest() > sharpFrom }

// findCrispest measures the view's strongest edges in the direction where they are softest: how much
// steeper they are before a further blur than after. Shake and defocus leave little to lose.
func (s *Scene) findCrispest() float64 {
	fine := mixed(s.near, light.Halfway).Smooth(fineTaps...)
	coarse, spoilt := fine.Smooth(coarseTaps...), clipped(s.near).Shrink(8).Smooth(1, 1)
	least, inner := math.Inf(1), fine.Rect.Inset(2)
	for _, d := range []image.Point{{1, 0}, {0, 1}, {1, 1}, {1, -1}} {
		before, after := 0.0, 1e-12
		for y := inner.Min.Y; y < inner.Max.Y; y += 2 {
			for x := inner.Min.X; x < inner.Max.X; x += 2 {
				if spoilt.At(0, x/8, y/8) < 0.2 {
					u := float64(fine.At(0, x+d.X, y+d.Y) - fine.At(0, x, y))
					v := float64(coarse.At(0, x+d.X, y+d.Y) - coarse.At(0, x, y))
					before, after = before+u*u*u*u, after+v*v*v*v
				}
			}
		}
		least = min(least, math.Pow(before/after, 0.25))
	}
	return least
}

// hasFineDetail reports whether some part is too fine for any round blur.
func (s *Scene) hasFineDetail() bool {
	const finest = 0.5 // a sigma in pixels; defocused photos gave 1 or more
	return s.softest() < finest
}

// RulesOut reports whether the photo is plainly too sharp to have that blur.
func (s *Scene) RulesOut(b Blur) bool {
	least := 0.9 * sharpFrom
	if b.Kind == Motion { // which leaves the detail across it
		least = 1.1 * sharpFrom
	}
	return kernel.Area(b.Kernel()) > plainArea && s.hasFineDetail() && s.crispest() > least
}
