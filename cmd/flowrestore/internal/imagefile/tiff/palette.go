package tiff

import (
	"encoding/binary"
	"slices"

	"flowrestore/cmd/flowrestore/internal/imagefile/ifd"
	"flowrestore/cmd/flowrestore/internal/imagefile/raster"
	"flowrestore/internal/picture/pixels"
)

// colourer turns unpacked samples into grey or RGB pixels with straight alpha.
type colourer struct {
	layout
	channels  int
	outSample pixels.Sample
	palette   *raster.Palette
	row       []byte
}

func newColourer(d *ifd.Directory, l layout) (*colourer, error) {
	c := &colourer{layout: l, channels: min(l.colours, 3) + l.alphas(), outSample: l.sample()}
	if l.photometric == indexed {
		colours := d.Ints(ifd.ColorMap)
		if len(colours) != 3<<l.depth {
			return nil, raster.Damaged("its palette is missing or of the wrong length")
		}
		c.channels = 3
		c.palette, c.outSample = parsePalette(colours)
	}
	c.row = make([]byte, l.width*c.channels*c.outSample.Bytes())
	return c, nil
}

// parsePalette takes all the reds, then greens, then blues. They have 16 bits, but nearly always
// were 8-bit colours, widened by repeating or by shifting.
func parsePalette(colours []int64) (*raster.Palette, pixels.Sample) {
	sample := pixels.U8
	if slices.ContainsFunc(colours, func(v int64) bool { return v%0x101 != 0 && v%0x100 != 0 }) {
		sample = pixels.U16
	}
	palette, count := raster.NewPalette(3*sample.Bytes()), len(colours)/3
	for i, value := range colours {
		if entry := palette.Entry(i % count); sample == pixels.U8 {
			entry[i/count] = byte(value >> 8)
		} else {
			binary.NativeEndian.PutUint16(entry[2*(i/count):], uint16(value))
		}
	}
	return palette, sample
}

// colour converts the first count pixels. Its result is valid until the next call.
func (c *colourer) colour(samples []byte, count int) []byte {
	row := c.row[:count*c.channels*c.outSample.Bytes()]
	switch {
	case c.palette != nil:
		c.palette.Expand(row, samples[:count])
	case c.samples == c.channels && !c.premultiplied && c.photometric != whiteIsZero:
		return samples[:len(row)]
	case c.outSample == pixels.U8:
		convertPixels(c, row, samples, 0xff)
	case c.outSample == pixels.U16:
		convertPixels(c, raster.View[uint16](row), raster.View[uint16](samples), 0xffff)
	default:
		convertPixels(c, raster.View[float32](row), raster.View[float32](samples), 1)
	}
	return row
}

func convertPixels[T raster.Sample](c *colourer, dst, src []T, white T) {
	for ; len(dst) > 0; dst, src = dst[c.channels:], src[c.samples:] {
		var colours [4]T
		copy(colours[:], src[:c.colours])
		if alpha := src[c.alpha]; c.premultiplied && alpha > 0 {
			for i, value := range colours[:c.colours] {
				colours[i] = raster.FromFloat(float64(value)*float64(white)/float64(alpha), white)
			}
		}
		switch c.photometric {
		case whiteIsZero:
			colours[0] = white - colours[0]
		case cmyk:
			for i, ink := range colours[:3] {
				colours[i] = raster.CMYKToRGB(white-ink, white-colours[3], white)
			}
		}
		copy(dst[:c.channels], colours[:])
		if c.alpha > 0 {
			dst[c.channels-1] = src[c.alpha]
		}
	}
}
