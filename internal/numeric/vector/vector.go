// Package vector is the inner loops of work on planes. It is C because the compiler then uses vector
// instructions, which Go's does not.
package vector

/*
#cgo CFLAGS: -O3 -Wall -Wextra -Werror -Wno-unused-parameter
#cgo noescape vector_add_rows
#cgo nocallback vector_add_rows
#cgo noescape vector_mix
#cgo nocallback vector_mix
#cgo noescape vector_multiply
#cgo nocallback vector_multiply
#cgo noescape vector_multiply_complex
#cgo nocallback vector_multiply_complex
#cgo noescape vector_transpose
#cgo nocallback vector_transpose
#cgo noescape vector_clamp
#cgo nocallback vector_clamp
#cgo noescape vector_dots
#cgo nocallback vector_dots
#include "rows.h"
*/
import "C"

// AddRows adds to dst the first rows of a matrix, each times its weight. The rows start `stride`
// apart. They may overlap each other, but not dst.
func AddRows(dst, weights, rows []float32, stride int) {
	if len(dst) == 0 || len(weights) == 0 {
		return
	}
	_ = rows[(len(weights)-1)*stride+len(dst)-1] // C checks no bounds
	C.vector_add_rows((*C.float)(&dst[0]), C.size_t(len(dst)), (*C.float)(&weights[0]), C.size_t(len(weights)),
		(*C.float)(&rows[0]), C.size_t(stride))
}

// Mix sets dst to a*dst + b*src.
func Mix(dst []float32, a, b float32, src []float32) {
	if len(dst) > 0 {
		_ = src[len(dst)-1]
		C.vector_mix((*C.float)(&dst[0]), (*C.float)(&src[0]), C.size_t(len(dst)), C.float(a), C.float(b))
	}
}

// Multiply multiplies dst by src.
func Multiply(dst, src []float32) {
	if len(dst) > 0 {
		_ = src[len(dst)-1]
		C.vector_multiply((*C.float)(&dst[0]), (*C.float)(&src[0]), C.size_t(len(dst)))
	}
}

// MultiplyComplex multiplies complex numbers by others.
func MultiplyComplex(re, im, byRe, byIm []float32) {
	if n := len(re); n > 0 {
		_, _, _ = im[n-1], byRe[n-1], byIm[n-1]
		C.vector_multiply_complex((*C.float)(&re[0]), (*C.float)(&im[0]), (*C.float)(&byRe[0]), (*C.float)(&byIm[0]), C.size_t(n))
	}
}

// Transpose fills dst with the first columns of a matrix, whose `height` rows start `stride` apart.
func Transpose(dst, src []float32, height, stride int) {
	if len(dst) > 0 {
		count := len(dst) / height
		_ = src[(height-1)*stride+count-1]
		C.vector_transpose((*C.float)(&dst[0]), (*C.float)(&src[0]), C.size_t(count), C.size_t(height), C.size_t(stride))
	}
}

// Clamp brings each value within [-1, 1], and reports whether any was more than slack beyond.
func Clamp(dst []float32, slack float32) bool {
	return len(dst) > 0 && C.vector_clamp((*C.float)(&dst[0]), C.size_t(len(dst)), C.float(slack)) != 0
}

// Dots is a sparse matrix: each result is a weighted sum of a few consecutive values.
type Dots struct {
	count, reach int // weights to a result, and how many values they read in all
	firsts       []int32
	weights      []float32
}

// NewDots asks for the weights of each of n results, and where their values start.
func NewDots(n int, row func(i int) (first int, weights []float32)) Dots {
	d := Dots{count: C.VECTOR_LANES, firsts: make([]int32, n)}
	for i := range n {
		_, weights := row(i)
		d.count = max(d.count, (len(weights)+C.VECTOR_LANES-1)/C.VECTOR_LANES*C.VECTOR_LANES)
	}
	d.weights = make([]float32, n*d.count)
	for i := range n {
		first, weights := row(i)
		copy(d.weights[i*d.count:], weights)
		d.firsts[i], d.reach = int32(first), max(d.reach, first+d.count)
	}
	return d
}

// Reach is how long Apply's src must be. That may be a little beyond the last value that has a weight.
func (d Dots) Reach() int { return d.reach }

// Apply sets dst to the results. All of src must be finite.
func (d Dots) Apply(dst, src []float32) {
	if n := len(d.firsts); n > 0 {
		_, _ = dst[n-1], src[d.reach-1]
		C.vector_dots((*C.float)(&dst[0]), C.size_t(n), (*C.float)(&d.weights[0]), C.size_t(d.count), (*C.int32_t)(&d.firsts[0]), (*C.float)(&src[0]))
	}
}
