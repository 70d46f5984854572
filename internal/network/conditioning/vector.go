// Package conditioning describes a picture's damage, and encodes that as a flow map is told it.
// The trainer must do the same: testdata/cases.json holds both to one answer.
package conditioning

import "flowrestore/internal/picture/grain"

// Vector is a flow map's input "grain"; zero means white noise. docs/models.md defines it.
type Vector [entries]float32

// The entries after the noise's bands.
const (
	enlarged = 2*grain.Octaves + iota
	compressed
	clipped
	mixed
	softness
	finer
	round
	entries
)

// NoiseEntries is how many a model takes if it does not know mixed damage.
const NoiseEntries = mixed

// Finer returns the vector that asks for a result of twice the size.
func (v Vector) Finer() Vector {
	v[finer] = 1
	return v
}

// InRound returns the vector for a round of deblurring, counted from 1. Unless it is exact, the blur
// and the noise are known only roughly.
func (v Vector) InRound(number int, exact bool) Vector {
	const lastTold = 3
	if v[round] = float32(min(number, lastTold)) / 2; !exact {
		v[mixed] = 1
	}
	return v
}

// IsRound reports that the vector came from InRound.
func (v Vector) IsRound() bool { return v[round] > 0 }

// IsLoss is Damage's.
func (v Vector) IsLoss() bool {
	return !v.IsRound() && (v[enlarged] != 0 || v[compressed] != 0 || v[mixed] != 0 || v[round] != 0)
}

// Scale returns how many times longer the result is than the network's input.
func (v Vector) Scale() int { return 1 + int(v[finer]) }

// ofBands returns each band over sigma, less 1, and the flag for clipping.
func ofBands(b grain.Bands, sigma float64) (v Vector) {
	for i := range grain.Octaves {
		v[i], v[grain.Octaves+i] = float32(b.Luma[i]/sigma-1), float32(b.Chroma[i]/sigma-1)
	}
	v[clipped] = flag(b.Clipped)
	return v
}

func flag(on bool) float32 {
	if on {
		return 1
	}
	return 0
}
