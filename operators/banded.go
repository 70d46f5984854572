package operators

import "math"

// Bicubic kernels overlap those of three neighbours on each side.
const bandwidth = 4

// cholesky is a banded lower-triangular factor L: row i holds L[i][i], L[i][i-1], and so on.
type cholesky [][bandwidth + 1]float32

// choleskyOfGram factors A A' + shift I, where rows are those of A.
func choleskyOfGram(rows []taps, shift float64) cholesky {
	l := make(cholesky, len(rows))
	for i, row := range rows {
		for d := min(i, bandwidth); d >= 0; d-- {
			var sum float32
			other := rows[i-d]
			for j := row.first; j < other.first+len(other.weights); j++ {
				sum += row.weights[j-row.first] * other.weights[j-other.first]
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

// solve replaces b, a matrix of the given width, by (L L')^-1 b.
func (l cholesky) solve(b []float32, width int) {
	for i := range l {
		for k := i * width; k < (i+1)*width; k++ {
			for d := 1; d <= min(i, bandwidth); d++ {
				b[k] -= l[i][d] * b[k-d*width]
			}
			b[k] /= l[i][0]
		}
	}
	for i := len(l) - 1; i >= 0; i-- {
		for k := i * width; k < (i+1)*width; k++ {
			for d := 1; d <= min(len(l)-1-i, bandwidth); d++ {
				b[k] -= l[i+d][d] * b[k+d*width]
			}
			b[k] /= l[i][0]
		}
	}
}
