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
