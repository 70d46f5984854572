package codec

import "flowrestore/internal/picture/pixels"

// Layout says which of a stored pixel's samples are wanted, and what they mean.
type Layout struct {
	Colours       int // the first so many
	Alpha         int // the index of the sample that is alpha, or 0
	Premultiplied bool
	Inverted      bool // grey, with 0 for white
}

// Channels returns the number of samples that are wanted.
func (l Layout) Channels() int { return l.Colours + min(l.Alpha, 1) }

// Straighten rewrites a row whose pixels have so many stored samples as colours and straight alpha.
// It returns the part of the row that holds them.
func (l Layout) Straighten(row []byte, stored int, sample pixels.Sample) []byte {
	switch {
	case stored == l.Channels() && !l.Premultiplied && !l.Inverted:
	case sample == pixels.U8:
		straighten(l, row, stored, 0xff)
	case sample == pixels.U16:
		straighten(l, View[uint16](row), stored, 0xffff)
	default:
		straighten(l, View[float32](row), stored, 1)
	}
	return row[:len(row)/stored*l.Channels()]
}

func straighten[T Sample](l Layout, row []T, stored int, white T) {
	for dst, src := row, row; len(src) > 0; dst, src = dst[l.Channels():], src[stored:] {
		alpha := src[l.Alpha]
		for i, value := range src[:l.Colours] {
			if l.Premultiplied && l.Alpha > 0 && alpha > 0 {
				value = fromFloat(float64(value)*float64(white)/float64(alpha), white)
			}
			if l.Inverted {
				value = white - value
			}
			dst[i] = value
		}
		if l.Alpha > 0 {
			dst[l.Colours] = alpha
		}
	}
}

// fromFloat rounds and clips a value for integer samples, whose white is not 1.
func fromFloat[T Sample](value float64, white T) T {
	if white == 1 {
		return T(value)
	}
	return T(min(value+0.5, float64(white)))
}
