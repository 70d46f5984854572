package raster

import (
	"encoding/binary"
	"math/bits"
	"unsafe"
)

// Sample is the Go type of a pixels.Sample.
type Sample interface{ uint8 | uint16 | float32 }

// View returns the same memory as numbers in the machine's byte order.
func View[T Sample | uint32 | uint64 | float64](data []byte) []T {
	var zero T
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(data))), len(data)/int(unsafe.Sizeof(zero)))
}

// Reorder converts samples of size bytes between a file's byte order and the machine's, in place.
func Reorder(data []byte, size int, order binary.ByteOrder) {
	if probe := []byte{1, 0}; order.Uint16(probe) == binary.NativeEndian.Uint16(probe) {
		return
	}
	switch size {
	case 2:
		samples := View[uint16](data)
		for i, v := range samples {
			samples[i] = bits.ReverseBytes16(v)
		}
	case 4:
		samples := View[uint32](data)
		for i, v := range samples {
			samples[i] = bits.ReverseBytes32(v)
		}
	case 8:
		samples := View[uint64](data)
		for i, v := range samples {
			samples[i] = bits.ReverseBytes64(v)
		}
	}
}

// Unpack fills dst with numbers of depth bits each, packed high bit first.
func Unpack[T uint8 | uint16](dst []T, packed []byte, depth int) {
	var held uint32
	count, next := 0, 0
	for i := range dst {
		for ; count < depth; count, next = count+8, next+1 {
			held = held<<8 | uint32(packed[next])
		}
		count -= depth
		dst[i] = T(held >> count & (1<<depth - 1))
	}
}

// Palette maps each index to a pixel.
type Palette struct {
	PixelBytes int
	Colours    []byte
}

// NewPalette returns 256 black entries, so that an index past a file's own does no harm.
func NewPalette(pixelBytes int) *Palette { return &Palette{pixelBytes, make([]byte, 256*pixelBytes)} }

// Entry returns the pixel for an index, to read or to set.
func (p *Palette) Entry(index int) []byte { return p.Colours[index*p.PixelBytes:][:p.PixelBytes] }

// Expand writes the pixel of each index to dst, and returns the part of dst that it filled.
func (p *Palette) Expand(dst, indices []byte) []byte {
	for i, index := range indices {
		copy(dst[i*p.PixelBytes:], p.Entry(int(index)))
	}
	return dst[:len(indices)*p.PixelBytes]
}

// CMYKToRGB returns the light left by an ink and by black. All are shares of white, and the
// inputs are what each ink lets through.
func CMYKToRGB[T Sample](ink, black, white T) T {
	return FromFloat(float64(ink)*float64(black)/float64(white), white)
}

// FromFloat rounds and clips a value for integer samples, whose white is not 1.
func FromFloat[T Sample](value float64, white T) T {
	if white == 1 {
		return T(value)
	}
	return T(min(value+0.5, float64(white)))
}

// ClampByte clips to 0-255.
func ClampByte(value int32) byte { return byte(min(max(value, 0), 255)) }
