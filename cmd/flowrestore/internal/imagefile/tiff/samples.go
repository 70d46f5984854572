package tiff

import (
	"encoding/binary"
	"math"

	"flowrestore/cmd/flowrestore/internal/imagefile/raster"
)

// unpacker turns one stored row of a tile into samples of layout.sample.
type unpacker struct {
	layout
	predictor int64
	order     binary.ByteOrder
	spacing   int // samples from one pixel to the next
	scratch   []byte
	unpacked  []byte
}

func newUnpacker(l layout, s storage, order binary.ByteOrder) *unpacker {
	return &unpacker{
		layout: l, predictor: s.predictor, order: order, spacing: l.samples / s.planes,
		scratch: make([]byte, s.rowBytes(l)), unpacked: make([]byte, s.rowSamples(l)*l.sample().Bytes()),
	}
}

// unpack may change row. Its result is valid until the next call.
func (u *unpacker) unpack(row []byte) []byte {
	if u.depth%8 == 0 {
		row = u.undoPredictor(row)
	}
	floats := raster.View[float32](u.unpacked)
	switch {
	case u.float && u.depth == 16:
		convertEach(floats, raster.View[uint16](row), halfToFloat)
	case u.float && u.depth == 64:
		convertEach(floats, raster.View[float64](row), func(v float64) float32 { return float32(v) })
	case !u.float && u.depth == 32:
		convertEach(floats, raster.View[uint32](row), func(v uint32) float32 { return float32(float64(v) / math.MaxUint32) })
	case u.depth%8 == 0:
		return row
	case u.photometric == indexed:
		raster.Unpack(u.unpacked, row, u.depth)
	case u.depth < 8:
		unpackScaled(u.unpacked, row, u.depth)
	default:
		unpackScaled(raster.View[uint16](u.unpacked), row, u.depth)
	}
	return u.unpacked
}

// undoPredictor also puts the samples in the machine's byte order.
func (u *unpacker) undoPredictor(row []byte) []byte {
	size := u.depth / 8
	if u.predictor == floatPredictor {
		// The row holds every sample's highest byte, then every next highest, and so on.
		accumulate(row, u.spacing)
		count := len(row) / size
		for rank := range size {
			for i, value := range row[rank*count:][:count] {
				u.scratch[i*size+rank] = value
			}
		}
		raster.Reorder(u.scratch, size, binary.BigEndian)
		return u.scratch
	}
	raster.Reorder(row, size, u.order)
	if u.predictor == integerPredictor {
		switch size {
		case 1:
			accumulate(row, u.spacing)
		case 2:
			accumulate(raster.View[uint16](row), u.spacing)
		case 4:
			accumulate(raster.View[uint32](row), u.spacing)
		case 8:
			accumulate(raster.View[uint64](row), u.spacing)
		}
	}
	return row
}

func accumulate[T uint8 | uint16 | uint32 | uint64](values []T, spacing int) {
	for i := spacing; i < len(values); i++ {
		values[i] += values[i-spacing]
	}
}

func convertEach[From, To any](dst []To, src []From, convert func(From) To) {
	for i, value := range src {
		dst[i] = convert(value)
	}
}

// unpackScaled stretches samples of an odd depth over the whole range of T.
func unpackScaled[T uint8 | uint16](dst []T, packed []byte, depth int) {
	raster.Unpack(dst, packed, depth)
	from, to := uint32(1)<<depth-1, uint32(^T(0))
	for i, value := range dst {
		dst[i] = T((uint32(value)*to + from/2) / from)
	}
}

// halfToFloat widens an IEEE 754 binary16.
func halfToFloat(half uint16) float32 {
	const infinite = 0x7c00
	sign, magnitude := uint32(half>>15)<<31, uint32(half&0x7fff)<<13
	if half&infinite == infinite {
		return math.Float32frombits(sign | 0xff<<23 | magnitude)
	}
	// The factor makes up for the exponents' different biases, for subnormal numbers too.
	return math.Float32frombits(sign|magnitude) * (1 << (127 - 15))
}
