package tiff

import (
	"encoding/binary"
	"slices"

	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
	"flowrestore/internal/picture/pixels"
)

// parsePalette takes all the reds, then greens, then blues. They have 16 bits, but nearly always
// were 8-bit colours, widened by repeating or by shifting.
func parsePalette(colours []int64) (*codec.Palette, pixels.Sample) {
	sample := pixels.U8
	if slices.ContainsFunc(colours, func(v int64) bool { return v%0x101 != 0 && v%0x100 != 0 }) {
		sample = pixels.U16
	}
	palette, count := codec.NewPalette(3*sample.Bytes()), len(colours)/3
	for i, value := range colours {
		if entry := palette.Entry(i % count); sample == pixels.U8 {
			entry[i/count] = byte(value >> 8)
		} else {
			binary.NativeEndian.PutUint16(entry[2*(i/count):], uint16(value))
		}
	}
	return palette, sample
}
