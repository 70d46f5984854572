package grain

import "math"

// Code tells a network what kind of noise to expect; zero means white. docs/models.md defines it.
type Code [codeLength]float32

// The entries after the bands.
const (
	enlarged = 2*Octaves + iota
	compressed
	clipped
	mixed
	softness
	finer
	round
	codeLength
)

// Finer returns the code that asks for a result of twice the size.
func (c Code) Finer() Code {
	c[finer] = 1
	return c
}

// InRound returns the code for a round of deblurring, counted from 1. Unless it is exact, the blur
// and the noise are known only roughly.
func (c Code) InRound(number int, exact bool) Code {
	const lastTold = 3
	if c[round] = float32(min(number, lastTold)) / 2; !exact {
		c[mixed] = 1
	}
	return c
}

// IsRound reports that the code came from InRound.
func (c Code) IsRound() bool { return c[round] > 0 }

// IsLoss reports that something was taken from the photo, where noise is only added to it.
func (c Code) IsLoss() bool {
	return !c.IsRound() && (c[enlarged] != 0 || c[compressed] != 0 || c[mixed] != 0 || c[round] != 0)
}

// Scale returns how many times longer the result is than the network's input.
func (c Code) Scale() int { return 1 + int(c[finer]) }

// Code returns each band over Sigma, less 1, and the flag for clipping.
func (b Bands) Code() Code { return b.over(b.Sigma()) }

func (b Bands) over(sigma float64) (code Code) {
	for i := range Octaves {
		code[i], code[Octaves+i] = float32(b.Luma[i]/sigma-1), float32(b.Chroma[i]/sigma-1)
	}
	if b.Clipped {
		code[clipped] = 1
	}
	return code
}

// AsRGB returns the bands of a grey image's noise once its channel is repeated three times.
func (b Bands) AsRGB() Bands { return Bands{Luma: b.Times(math.Sqrt(3)).Luma, Clipped: b.Clipped} }

// Enlarged describes the error left by enlarging bicubically, in agreement with the small image.
func Enlarged(scale int) (sigma float64, code Code) {
	code[enlarged] = float32(scale) / 2
	return 0.02 * float64(scale+1), code
}

// Compressed describes JPEG's error, given the mean of the sixteen lowest frequencies' luma steps.
// It grows more slowly than they do, since coarse steps mostly zero what was small anyway.
func Compressed(step float64) (sigma float64, code Code) {
	code[compressed] = 1
	return 0.06 * math.Sqrt(step/16), code
}

// Mix is damage of several kinds at once.
type Mix struct {
	Noise       Bands
	Softness    float64 // the sigma of a Gaussian blur that looks the same, in pixels
	Compression float64 // the sigma that Compressed gives
}

// Code describes the mix once the photo is enlarged bicubically by scale, which may be 1. The weights
// are the trainer's: they make sigma about the size of the error.
func (m Mix) Code(scale int) (sigma float64, code Code) {
	var enlarging Code
	if scale > 1 {
		sigma, enlarging = Enlarged(scale)
	}
	jpeg := 0.7 * m.Compression
	for _, part := range []float64{0.02, m.Noise.Sigma(), 0.04 * m.Softness, jpeg} {
		sigma = math.Hypot(sigma, part)
	}
	code = m.Noise.over(sigma)
	code[enlarged], code[compressed], code[mixed], code[softness] = enlarging[enlarged], float32(jpeg/sigma), 1, float32(m.Softness)
	return sigma, code
}
