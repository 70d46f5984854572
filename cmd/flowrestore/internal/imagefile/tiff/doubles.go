package tiff

import (
	"math"

	"flowrestore/cmd/flowrestore/internal/imagefile/ifd"
)

// doubleDepth is that of NumPy's default floats, which libvips refuses.
const doubleDepth = 64

// narrow converts a stored row of them, in which a pixel has spacing samples. It changes the row.
func narrow(dst []float32, row []byte, spacing int, d *ifd.Directory) {
	const integerPredictor, floatPredictor = 2, 3
	predictor, values := d.Int(ifd.Predictor, 1), make([]uint64, len(dst))
	if predictor == floatPredictor {
		// The row holds every sample's highest byte, then every next highest, and so on.
		accumulate(row, spacing)
		for i, part := range row {
			values[i%len(values)] = values[i%len(values)]<<8 | uint64(part)
		}
	} else {
		for i := range values {
			values[i] = d.Order.Uint64(row[8*i:])
		}
	}
	if predictor == integerPredictor {
		accumulate(values, spacing)
	}
	for i, value := range values {
		dst[i] = float32(math.Float64frombits(value))
	}
}

func accumulate[T uint8 | uint64](values []T, spacing int) {
	for i := spacing; i < len(values); i++ {
		values[i] += values[i-spacing]
	}
}
