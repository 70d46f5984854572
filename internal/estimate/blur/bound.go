package blur

import (
	"math"

	"flowrestore/internal/numeric/fft"
	"flowrestore/internal/numeric/rank"
	"flowrestore/internal/picture/raster"
)

const (
	detailSide  = 32   // pixels
	rings       = 8    // of frequency, each two bins wide
	finestShare = 0.05 // of the patches, which decide
	// A patch counts if its coarse power is this many times the noise's.
	leastContrast = 100
	// largestBound is about the most that softest can show: past it, noise hides all fine detail.
	largestBound = 1.8
)

// findSoftest returns the sigma of the largest Gaussian blur that the photo's finest detail allows.
// Undoing a larger one would turn that detail into a maze.
//
// Power in a sharp patch falls at least as 1/f, and a blur multiplies it by exp(-4 pi² sigma² f²).
func (s *Scene) findSoftest() float64 {
	noise := s.noise
	variances := s.survey.measure(func(patch *raster.Planes) (float64, bool) {
		power, variance := ringPowers(patch.Window(patch.Rect.Inset((patchSide-detailSide)/2))), math.Inf(1)
		for r := 3; r < rings; r++ {
			if excess := power[r] - noise*noise; excess > 0 {
				const perRing = 2 * math.Pi * 2 / detailSide
				variance = min(variance, math.Log(power[1]/excess/float64(r))/(perRing*perRing*float64(r*r-1)))
			}
		}
		return variance, power[1] > leastContrast*noise*noise
	})
	if len(variances) < 3 {
		return largestBound
	}
	return min(math.Sqrt(max(rank.Quantile(variances, finestShare), 0)), mostBlur)
}

// ringPowers returns the mean power in each ring, under a Hann window. White noise gives its variance.
func ringPowers(patch *raster.Planes) (power [rings]float64) {
	var window [detailSide]float32
	for i := range window {
		window[i] = float32(1-math.Cos(2*math.Pi*(float64(i)+0.5)/detailSide)) / detailSide // sums to 1
	}
	var mean float32
	for i, v := range patch.Pix {
		mean += v * window[i%detailSide] * window[i/detailSide]
	}
	plan := fft.NewPlan(detailSide, detailSide, 1)
	field := plan.NewField()
	const toUnitEnergy = detailSide / 1.5
	for i, v := range patch.Pix {
		field.Re[i] = (v - mean) * window[i%detailSide] * window[i/detailSide] * toUnitEnergy
	}
	plan.Forward(field)
	var bins [rings]float64
	for i, re := range field.Re {
		u, v := min(i%detailSide, detailSide-i%detailSide), min(i/detailSide, detailSide-i/detailSide)
		if r := int(math.RoundToEven(math.Sqrt(float64(u*u+v*v)) / 2)); r < rings {
			power[r] += float64(re*re + field.Im[i]*field.Im[i])
			bins[r]++
		}
	}
	for r := range power {
		power[r] /= bins[r]
	}
	return power
}
