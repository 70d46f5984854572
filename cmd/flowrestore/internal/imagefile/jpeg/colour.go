package jpeg

import "flowrestore/cmd/flowrestore/internal/imagefile/raster"

// colourModel says what the components are.
type colourModel int

const (
	direct colourModel = iota // grey or RGB: the components are the channels
	yCbCr
	cmyk // inverted, as Adobe writes it: 255 is no ink
	ycck // CMY as if it were RGB, in YCbCr; then inverted black
)

// JFIF's luma weights, and what scales blue and red minus luma to the range of luma.
const (
	lumaRed, lumaGreen, lumaBlue = 0.299, 0.587, 0.114
	blueScale, redScale          = 2 * (1 - lumaBlue), 2 * (1 - lumaRed)
)

// colourModel guesses as libjpeg does, since the standard leaves it open.
func (s *stream) colourModel() colourModel {
	const transformAt, untransformed = 6, 0
	adobe := s.first(markerAdobe, "Adobe")
	stated := len(adobe) > transformAt
	transformed := stated && adobe[transformAt] != untransformed
	switch c := s.components; {
	case len(c) == 1:
		return direct
	case len(c) == 4 && transformed:
		return ycck
	case len(c) == 4:
		return cmyk
	case transformed || s.first(markerJFIF, jfifPrefix) != nil:
		return yCbCr
	case stated || (c[0].id == 'R' && c[1].id == 'G' && c[2].id == 'B'):
		return direct
	}
	return yCbCr
}

// channels returns how many channels convert makes of so many components.
func (m colourModel) channels(components int) int {
	if m == direct {
		return components
	}
	return 3
}

// convert interleaves a row of each component into pixels.
func (m colourModel) convert(dst []byte, rows [][]byte) {
	if m == yCbCr || m == ycck {
		yCbCrToRGB(dst, rows[0], rows[1], rows[2])
	} else {
		channels := m.channels(len(rows))
		for c, row := range rows[:channels] {
			for x, value := range row {
				dst[x*channels+c] = value
			}
		}
	}
	if m == cmyk || m == ycck {
		for i, value := range dst {
			if m == ycck {
				value = 0xff - value
			}
			dst[i] = raster.CMYKToRGB(value, rows[3][i/3], 0xff)
		}
	}
}

func yCbCrToRGB(dst, luma, cb, cr []byte) {
	fixed := func(v float64) int32 { return int32(v*(1<<16) + 0.5) }
	redFromCr, blueFromCb := fixed(redScale), fixed(blueScale)
	greenFromCb, greenFromCr := fixed(blueScale*lumaBlue/lumaGreen), fixed(redScale*lumaRed/lumaGreen)
	for x, value := range luma {
		y, b, r := int32(value)<<16+1<<15, int32(cb[x])-midGrey, int32(cr[x])-midGrey
		pixel := (*[3]byte)(dst[3*x:])
		pixel[0] = raster.ClampByte((y + redFromCr*r) >> 16)
		pixel[1] = raster.ClampByte((y - greenFromCb*b - greenFromCr*r) >> 16)
		pixel[2] = raster.ClampByte((y + blueFromCb*b) >> 16)
	}
}

// rgbToYCbCr splits a row into components relative to midGrey, without rounding them.
func rgbToYCbCr(luma, cb, cr, rgb []float32) {
	for x := range len(rgb) / 3 {
		r, g, b := rgb[3*x], rgb[3*x+1], rgb[3*x+2]
		y := lumaRed*r + lumaGreen*g + lumaBlue*b
		luma[x], cb[x], cr[x] = y-midGrey, (b-y)*(1/blueScale), (r-y)*(1/redScale)
	}
}
