// Package vector is the inner loop of resampling. It is C because the compiler then uses vector
// instructions, which Go's does not.
package vector

/*
#cgo CFLAGS: -O3 -Wall -Wextra -Werror -Wno-unused-parameter
#cgo noescape vector_add_rows
#cgo nocallback vector_add_rows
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
