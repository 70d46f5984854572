package grain

import "math"

// Code tells a network what kind of noise to expect; zero means white. docs/models.md defines it.
type Code [2*Octaves + 3]float32

// Code returns each band over Sigma, less 1, and the flag for clipping.
func (b Bands) Code() (code Code) {
	sigma := b.Sigma()
	for i := range Octaves {
		code[i], code[Octaves+i] = float32(b.Luma[i]/sigma-1), float32(b.Chroma[i]/sigma-1)
	}
	if b.Clipped {
		code[2*Octaves+2] = 1
	}
	return code
}

// AsRGB returns the bands of a grey image's noise once its channel is repeated three times.
func (b Bands) AsRGB() Bands { return Bands{Luma: b.Times(math.Sqrt(3)).Luma, Clipped: b.Clipped} }

// Enlarged describes the error left by enlarging bicubically, in agreement with the small image.
func Enlarged(scale int) (sigma float64, code Code) {
	code[2*Octaves] = float32(scale) / 2
	return 0.02 * float64(scale+1), code
}

// Compressed describes JPEG's error, given the mean of the sixteen lowest frequencies' luma steps.
// It grows more slowly than they do, since coarse steps mostly zero what was small anyway.
func Compressed(step float64) (sigma float64, code Code) {
	code[2*Octaves+1] = 1
	return 0.06 * math.Sqrt(step/16), code
}
