// Package dct is the orthonormal cosine transform of square blocks.
package dct

/*
#cgo CFLAGS: -O3 -Wall -Wextra -Werror -Wno-unused-parameter
#cgo noescape dct_sandwich
#cgo nocallback dct_sandwich
#include "sandwich.h"
*/
import "C"

import "math"

// Basis transforms blocks of one size.
type Basis struct {
	n                int
	forward, inverse []float32
}

// Of8 is JPEG's transform; Of16 resolves one more octave.
var Of8, Of16 = newBasis(8), newBasis(C.DCT_LARGEST)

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
func (b Basis) Forward(pix []float32, stride int) { b.apply(b.forward, pix, stride, b.inverse) }

// Inverse undoes Forward.
func (b Basis) Inverse(pix []float32, stride int) { b.apply(b.inverse, pix, stride, b.forward) }

func (b Basis) apply(left, pix []float32, stride int, right []float32) {
	_ = pix[(b.n-1)*stride+b.n-1] // C checks no bounds
	C.dct_sandwich(C.int(b.n), (*C.float)(&left[0]), (*C.float)(&pix[0]), C.size_t(stride), (*C.float)(&right[0]))
}
