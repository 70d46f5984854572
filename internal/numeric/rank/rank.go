// Package rank picks values by their order.
package rank

import (
	"math"
	"slices"
)

// Quantile returns the value that a share q of them lie below.
func Quantile[F float32 | float64](values []F, q float64) F {
	return slices.Sorted(slices.Values(values))[int(math.Round(q*float64(len(values)-1)))]
}
