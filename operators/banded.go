package operators

import (
	"math"

	"flowrestore/internal/numeric/parallel"
	"flowrestore/internal/numeric/resample"
	"flowrestore/internal/numeric/vector"
	"flowrestore/internal/picture/raster"
)

// Bicubic kernels overlap those of three neighbours on each side.
const bandwidth = 4

// cholesky is a banded lower-triangular factor L: row i holds L[i][i], L[i][i-1], and so on.
type cholesky [][bandwidth + 1]float32

// choleskyOfGram factors A A' + shift I, where rows are those of A.
func choleskyOfGram(rows []resample.Taps, shift float64) cholesky {
	l := make(cholesky, len(rows))
	for i, row := range rows {
		for d := min(i, bandwidth); d >= 0; d-- {
			var sum float32
			other := rows[i-d]
			for j := row.First; j < other.First+len(other.Weights); j++ {
				sum += row.Weights[j-row.First] * other.Weights[j-other.First]
			}
			for e := d + 1; e <= min(i, bandwidth); e++ {
				sum -= l[i][e] * l[i-d][e-d]
			}
			if d == 0 {
				l[i][0] = float32(math.Sqrt(float64(sum) + shift))
			} else {
				l[i][d] = sum / l[i-d][0]
			}
		}
	}
	return l
}

// solve multiplies each column of b by (L L')^-1, and returns b.
func (l cholesky) solve(b *raster.Planes) *raster.Planes {
	width := b.Rect.Dx()
	parallel.Ranges(b.Threads, width, func(from, to int) {
		var weights [bandwidth]float32
		for c := range b.Channels {
			columns := b.Plane(c)[from:]
			// substitute finishes row i, given the n finished rows from `first` on.
			substitute := func(i, first, n int) {
				row, scale := columns[i*width:][:to-from], 1/l[i][0]
				for k := range n {
					weights[k] = -l[max(i, first+k)][max(first+k-i, i-first-k)]
				}
				if n > 0 {
					vector.AddRows(row, weights[:n], columns[first*width:], width)
				}
				vector.Mix(row, scale, 0, row)
			}
			for i := range l {
				substitute(i, max(i-bandwidth, 0), min(i, bandwidth))
			}
			for i := len(l) - 1; i >= 0; i-- {
				substitute(i, i+1, min(len(l)-1-i, bandwidth))
			}
		}
	})
	return b
}
