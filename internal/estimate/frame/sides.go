// Package frame finds the picture within a plain frame, a paper margin or bars.
package frame

import (
	"image"
	"slices"

	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
)

const lines = 32

// side is the luma along lines that run inwards from one edge, for a quarter of the way.
type side [lines][]float32

// sidesOf spreads the lines evenly along each edge, but for a share at both of its ends.
func sidesOf(source *pixels.Source, ends float64) (left, top, right, bottom side) {
	serial, w, h := *source, source.Image.Width, source.Image.Height
	serial.Threads = 1
	read := func(x0, y0, x1, y1 int) []float32 { return jfif.Luma(serial.Read(image.Rect(x0, y0, x1, y1))).Pix }
	for i := range lines {
		along := ends + (1-2*ends)*(float64(i)+0.5)/lines
		x, y := int(along*float64(w)), int(along*float64(h))
		left[i], right[i] = read(0, y, w/4, y+1), read(w-w/4, y, w, y+1)
		top[i], bottom[i] = read(x, 0, x+1, h/4), read(x, h-h/4, x+1, h)
		slices.Reverse(right[i])
		slices.Reverse(bottom[i])
	}
	return left, top, right, bottom
}
