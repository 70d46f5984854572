package frame

import (
	"image"
	"math"
	"slices"

	"flowrestore/internal/picture/pixels"
)

// Mean differences from a frame's tone, in [-1, 1] units: what JPEG's ringing stays under, and what
// a picture must exceed.
const ringing, contrast = 0.04, 0.12

// Exactly returns the picture within any flat frame or bars that an editor added, to the pixel.
func Exactly(source *pixels.Source) image.Rectangle {
	all := source.Bounds()
	if min(all.Dx(), all.Dy()) < 32 {
		return all
	}
	left, top, right, bottom := sidesOf(source, 0)
	return image.Rect(left.exactDepth(), top.exactDepth(), all.Dx()-right.exactDepth(), all.Dy()-bottom.exactDepth())
}

// exactDepth is how deep all the lines stay of one tone, if that ends abruptly.
func (s *side) exactDepth() int {
	off := make([]float64, len(s[0])) // at each depth, the mean difference from the frame's tone
	for _, line := range s {
		for depth, v := range line {
			off[depth] += math.Abs(float64(v-s[0][0])) / lines
		}
	}
	depth := slices.IndexFunc(off, func(v float64) bool { return v > ringing })
	if depth < 1 || depth+4 >= len(off) || off[0] > ringing/2 || off[depth+1] < max(contrast, 0.8*off[depth+4]) {
		return 0
	}
	if off[depth] < 0.8*off[depth+1] { // a line that is part frame
		depth++
	}
	return depth
}
