package codec

import (
	"unsafe"
)

// Sample is the Go type of a pixels.Sample.
type Sample interface{ uint8 | uint16 | float32 }

// View returns the same memory as numbers in the machine's byte order.
func View[T Sample](data []byte) []T {
	var zero T
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(data))), len(data)/int(unsafe.Sizeof(zero)))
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

// Stretch spreads numbers of depth bits over the whole range of T.
func Stretch[T uint8 | uint16](samples []T, depth int) {
	from, to := uint32(1)<<depth-1, uint32(^T(0))
	for i, value := range samples {
		samples[i] = T((uint32(value)*to + from/2) / from)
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
