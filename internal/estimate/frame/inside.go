package frame

import (
	"image"

	"flowrestore/internal/numeric/rank"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
)

const (
	plainLevels = 9    // on the 0-255 scale: how far paper strays from its own tone
	shaded      = 3    // pixels at a scan's very edge that may have another tone
	skew        = 0.03 // the slope of a print that was laid askew
)

// Inside returns a part of the picture that is clear of any paper margin or bars, even if those are
// noisy or askew. They count only in opposite pairs, which tells them from a plain sky.
func Inside(source *pixels.Source) image.Rectangle {
	all := source.Bounds()
	if min(all.Dx(), all.Dy()) < 128 { // There are no pixels to spare.
		return all
	}
	left, top, right, bottom := sidesOf(source, 0.25)
	inner := all
	if first, last := left.unevenDepth(all.Dy()), right.unevenDepth(all.Dy()); min(first, last) > 0 {
		inner.Min.X, inner.Max.X = first, all.Dx()-last
	}
	if first, last := top.unevenDepth(all.Dx()), bottom.unevenDepth(all.Dx()); min(first, last) > 0 {
		inner.Min.Y, inner.Max.Y = first, all.Dy()-last
	}
	return inner
}

// unevenDepth is 0 unless most of the lines keep one tone up to much the same depth.
// Some may run on, where the photo happens to have that tone too.
func (s *side) unevenDepth(length int) int {
	var tones [lines]float32
	for i, line := range s {
		tones[i] = line[shaded]
	}
	tone := rank.Quantile(tones[:], 0.5)
	var depths [lines]float64
	for i, line := range s {
		depth := shaded
		for depth < len(line) && max(line[depth]-tone, tone-line[depth])*jfif.Levels < plainLevels {
			depth++
		}
		depths[i] = float64(depth)
	}
	least, most, slack := rank.Quantile(depths[:], 0.15), rank.Quantile(depths[:], 0.6), 2+skew*float64(length)/4
	if least < 2*shaded || most > least+slack || int(most) == len(s[0]) {
		return 0
	}
	return int(most + slack)
}
