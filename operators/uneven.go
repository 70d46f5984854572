package operators

/*
#cgo CFLAGS: -O3 -Wall -Wextra -Werror -Wno-unused-parameter
#include "uneven.h"
*/
import "C"

import (
	"flowrestore/internal/numeric/parallel"
	"flowrestore/internal/picture/raster"
)

// Weights ten times the usual, or a tenth of it, get nine tenths of their move in this many rounds.
const unevenRounds = 6

// uneven returns the d that minimises weights (H d - residual)² + mu firmness d², summed over the
// frame. Where a weight is negative, only falling short of the residual counts, by its magnitude.
//
// It is Peaceman-Rachford splitting: reflect in the two costs, pixel by pixel, and then in the set
// of pairs (H d, d), by Wiener's filter. One round is exact where weights and firmness are 1, and
// no sum runs over the image, so tiles agree.
func (b *Blur) uneven(residual, weights, firmness *raster.Planes, mu float64) *raster.Planes {
	move, blurred := residual.Like(), make([]float32, raster.Area(b.frame))
	ofBlurred, ofSharp := b.work, b.gain
	for c := range move.Channels {
		sharp, r, w, f := move.Plane(c), residual.Plane(c), weights.Plane(c), firmness.Plane(c)
		_, _, _ = r[len(blurred)-1], w[len(blurred)-1], f[len(blurred)-1] // C checks no bounds
		clear(blurred)
		clear(ofSharp.Re)
		clear(ofSharp.Im)
		for round := range unevenRounds {
			parallel.Ranges(b.threads, len(blurred), func(i, end int) {
				C.uneven_in_costs(at(blurred, i), at(sharp, i), at(r, i), at(w, i), at(f, i), C.size_t(end-i))
			})
			if b.plan.Forward(ofBlurred, blurred, b.frame); round > 0 { // Before that, sharp is 0.
				b.plan.Forward(ofSharp, sharp, b.frame)
			}
			parallel.Ranges(b.threads, len(ofSharp.Re), func(i, end int) {
				C.uneven_in_blur(at(ofBlurred.Re, i), at(ofBlurred.Im, i), at(ofSharp.Re, i), at(ofSharp.Im, i),
					at(b.spectrum.Re, i), at(b.spectrum.Im, i), C.float(mu), C.size_t(end-i))
			})
			if b.plan.Backward(sharp, b.frame, ofSharp); round < unevenRounds-1 { // After that, blurred is not needed.
				b.plan.Backward(blurred, b.frame, ofBlurred)
			}
		}
		for i := range sharp {
			sharp[i] /= 1 + f[i]
		}
	}
	return move.Window(b.domain)
}

func at(s []float32, i int) *C.float { return (*C.float)(&s[i]) }
