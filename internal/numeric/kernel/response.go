package kernel

import (
	"math"

	"flowrestore/internal/numeric/fft"
	"flowrestore/internal/picture/grain"
	"flowrestore/internal/picture/raster"
)

// Wrapped lays a kernel, whose Rect holds offsets from its centre, around the first sample of a periodic frame.
func Wrapped(kernel *raster.Planes, width, height int) []float32 {
	frame := make([]float32, width*height)
	for y := kernel.Rect.Min.Y; y < kernel.Rect.Max.Y; y++ {
		for i, weight := range kernel.Row(0, y) {
			frame[raster.Mod(y, height)*width+raster.Mod(kernel.Rect.Min.X+i, width)] += weight
		}
	}
	return frame
}

const responseSide = 128

// Response is a kernel's squared gain, at each frequency of a square grid.
type Response []float32

// ResponseOf measures a kernel.
func ResponseOf(kernel *raster.Planes) Response {
	f := fft.Field{Re: Wrapped(kernel, responseSide, responseSide), Im: make([]float32, responseSide*responseSide)}
	fft.NewPlan(responseSide, responseSide, 1).Forward(f)
	for i, re := range f.Re {
		f.Re[i] = re*re + f.Im[i]*f.Im[i]
	}
	return f.Re
}

// NoiseGains returns, for each octave, how many times stronger the data step with that mu makes white noise.
func (r Response) NoiseGains(mu float64) (gains [grain.Octaves]float64) {
	var sums, counts [grain.Octaves + 1]float64
	frequency := func(i int) float64 { return float64(min(i, responseSide-i)) / responseSide }
	for i, v := range r {
		power, octave := float64(v), grain.Octave(frequency(i%responseSide), frequency(i/responseSide))
		sums[octave], counts[octave] = sums[octave]+power/((power+mu)*(power+mu)), counts[octave]+1
	}
	for octave := range gains {
		gains[octave] = math.Sqrt(sums[octave] / counts[octave])
	}
	return gains
}
