package estimate

import (
	"image"
	"slices"

	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
)

// HasPlainGround reports that much of an image is of one tone, as the paper of text and line art is.
func HasPlainGround(source *pixels.Source) bool {
	const rows, tones, share = 64, 64, 0.25
	var counts [tones + 1]int
	size, all := source.Bounds().Size(), 0
	for y := 0; y < size.Y; y += (size.Y + rows - 1) / rows {
		colour, _ := source.Raw(image.Rect(0, y, size.X, y+1))
		for _, v := range jfif.Luma(colour.Clamp()).Pix {
			tone := min(int((v+1)/2*tones), tones-1)
			counts[tone]++ // Each count spans two tones, so that a ground cannot fall between them.
			counts[tone+1]++
		}
		all += size.X
	}
	return float64(slices.Max(counts[:])) > share*float64(all)
}
