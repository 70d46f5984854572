// Package dct is the orthonormal cosine transform of square blocks.
package dct

import "math"

const largest = 16

// Basis transforms blocks of one size.
type Basis struct {
	n                int
	forward, inverse []float32
}

// Of8 is JPEG's transform; Of16 resolves one more octave.
var Of8, Of16 = newBasis(8), newBasis(largest)

func newBasis(n int) Basis {
	b := Basis{n, make([]float32, n*n), make([]float32, n*n)}
	for k := range n {
		for i := range n {
			value := math.Sqrt(float64(1+min(k, 1))/float64(n)) * math.Cos(math.Pi*float64(k*(2*i+1))/float64(2*n))
			b.forward[k*n+i], b.inverse[i*n+k] = float32(value), float32(value)
		}
	}
	return b
}

// Forward transforms, in place, the block that starts at pix[0] and has rows `stride` apart.
func (b Basis) Forward(pix []float32, stride int) { b.apply(b.forward, pix, stride) }

// Inverse undoes Forward.
func (b Basis) Inverse(pix []float32, stride int) { b.apply(b.inverse, pix, stride) }

func (b Basis) apply(matrix, pix []float32, stride int) {
	var between [largest * largest]float32
	b.rows(matrix, between[:], b.n, pix, stride)
	b.rows(matrix, pix, stride, between[:], b.n)
}

// rows transforms each row of src into a column of dst.
func (b Basis) rows(matrix, dst []float32, dstStride int, src []float32, srcStride int) {
	for y := range b.n {
		for k := range b.n {
			var sum float32
			for i := 0; i < b.n; i += 8 {
				u, v := (*[8]float32)(src[y*srcStride+i:]), (*[8]float32)(matrix[k*b.n+i:])
				sum += (u[0]*v[0] + u[1]*v[1]) + (u[2]*v[2] + u[3]*v[3]) + ((u[4]*v[4] + u[5]*v[5]) + (u[6]*v[6] + u[7]*v[7]))
			}
			dst[k*dstStride+y] = sum
		}
	}
}
