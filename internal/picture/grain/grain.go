// Package grain describes noise by how strong it is at each scale, in luma and in chroma.
package grain

import "math"

// Octaves is the number of scales that are told apart.
const Octaves = 3

// Opponent takes RGB to luma and two chroma axes. It is orthonormal.
var Opponent = [3][3]float32{
	{0.57735027, 0.57735027, 0.57735027},
	{0.70710678, 0, -0.70710678},
	{0.40824829, -0.81649658, 0.40824829},
}

// Bands holds the noise's deviation, in [-1, 1] units, in the three finest octaves, finest first.
// White noise has its sigma in every band. A grey image has only Luma.
type Bands struct {
	Luma, Chroma [Octaves]float64
	Clipped      bool // the noisy image was clipped at black and white, as files are
}

// White returns the bands of white noise.
func White(sigma float64) Bands {
	all := [Octaves]float64{sigma, sigma, sigma}
	return Bands{Luma: all, Chroma: all}
}

// Times returns the bands of the same noise made stronger or weaker.
func (b Bands) Times(gain float64) Bands {
	for i := range Octaves {
		b.Luma[i] *= gain
		b.Chroma[i] *= gain
	}
	return b
}

// AsRGB returns the bands of a grey image's noise once its channel is repeated three times.
func (b Bands) AsRGB() Bands { return Bands{Luma: b.Times(math.Sqrt(3)).Luma, Clipped: b.Clipped} }

// Towards returns the noise that is a share of the way from b to another, by variance.
func (b Bands) Towards(other Bands, share float64) Bands {
	blend := func(from, to float64) float64 { return math.Sqrt(from*from + share*(to*to-from*from)) }
	for i := range Octaves {
		b.Luma[i], b.Chroma[i] = blend(b.Luma[i], other.Luma[i]), blend(b.Chroma[i], other.Chroma[i])
	}
	return b
}

// Sigma returns the root mean square of the bands.
func (b Bands) Sigma() float64 {
	var sum float64
	for i := range Octaves {
		sum += b.Luma[i]*b.Luma[i] + b.Chroma[i]*b.Chroma[i]
	}
	return math.Sqrt(sum / (2 * Octaves))
}

// Level returns the sigma of the white noise that this noise is most like: that of the middle
// octave, since cameras smooth away the finest.
func (b Bands) Level() float64 { return max(b.Luma[0], b.Luma[1]) }

// Deviation returns the noise's standard deviation in one sample of a grey or RGB image.
func (b Bands) Deviation(channels int) float64 {
	variance := func(d [Octaves]float64) float64 { return (12*d[0]*d[0] + 3*d[1]*d[1] + d[2]*d[2]) / 16 }
	return math.Sqrt((variance(b.Luma) + float64(channels-1)*variance(b.Chroma)) / float64(channels))
}

// Octave returns the band of a frequency, given in cycles a pixel along each axis, or Octaves
// if it is coarser than all of them.
func Octave(fx, fy float64) int {
	band := 0
	for edge := 0.25; band < Octaves && max(math.Abs(fx), math.Abs(fy)) < edge; edge /= 2 {
		band++
	}
	return band
}
