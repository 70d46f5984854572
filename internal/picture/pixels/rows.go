package pixels

import (
	"encoding/binary"
	"math"
)

// Load converts the pixels from (x, y) onwards to interleaved floats, until dst is full.
func Load(dst []float32, m *Image, x, y int) {
	row := Row(m, y)[x*PixelBytes(m):]
	switch m.Sample {
	case U8:
		for i, v := range row[:len(dst)] {
			dst[i] = float32(v) / 255
		}
	case U16:
		for i := range dst {
			dst[i] = float32(binary.NativeEndian.Uint16(row[2*i:])) / 65535
		}
	case F32:
		for i := range dst {
			dst[i] = math.Float32frombits(binary.NativeEndian.Uint32(row[4*i:]))
		}
	}
}

// Store undoes Load, bit for bit. Integer samples are rounded and clipped.
func Store(m *Image, x, y int, src []float32) {
	row := Row(m, y)[x*PixelBytes(m):]
	switch m.Sample {
	case U8:
		for i, v := range src {
			row[i] = uint8(unit(v)*255 + 0.5)
		}
	case U16:
		for i, v := range src {
			binary.NativeEndian.PutUint16(row[2*i:], uint16(unit(v)*65535+0.5))
		}
	case F32:
		for i, v := range src {
			binary.NativeEndian.PutUint32(row[4*i:], math.Float32bits(v))
		}
	}
}

// unit clips to [0, 1], taking NaN to 0.
func unit(v float32) float32 {
	if v > 1 {
		return 1
	}
	if v > 0 {
		return v
	}
	return 0
}

// Copy fills dst with the pixels of src from (x, y) on. The sample types may differ, and grey may
// become RGB, but both or neither have alpha.
func Copy(dst, src *Image, x, y int) {
	if dst.Sample == src.Sample && dst.Channels == src.Channels {
		for i := range dst.Height {
			copy(Row(dst, i), Row(src, y+i)[x*PixelBytes(src):])
		}
		return
	}
	in, out := make([]float32, dst.Width*src.Channels), make([]float32, dst.Width*dst.Channels)
	for i := range dst.Height {
		Load(in, src, x, y+i)
		for c := range dst.Channels {
			from := c
			if src.Channels < dst.Channels {
				from = c / 3
			}
			for j := range dst.Width {
				out[j*dst.Channels+c] = in[j*src.Channels+from]
			}
		}
		Store(dst, 0, i, out)
	}
}

// WithinRange reports whether no finite sample is below black or above white.
func WithinRange(m *Image) bool {
	line := make([]float32, m.Width*m.Channels)
	for y := 0; y < m.Height && m.Sample == F32; y++ {
		Load(line, m, 0, y)
		for _, v := range line {
			if (v < 0 || v > 1) && v-v == 0 {
				return false
			}
		}
	}
	return true
}
