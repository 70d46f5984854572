// Package score compares a restored image with the clean one.
package score

import (
	"math"
	"slices"

	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

func planes(m *pixels.Image) *raster.Planes {
	source := pixels.Source{Image: m, Channels: pixels.Colours(m), Threads: 1}
	colour, _ := source.Raw(source.Bounds())
	if colour.Channels == 1 {
		return colour.Repeat(3)
	}
	return colour
}

// PSNR is the distortion, in dB, over the colours of two images of one size. Higher is closer.
func PSNR(a, b *pixels.Image) float64 {
	var sum float64
	difference := planes(a).Mix(1, -1, planes(b)).Pix
	for _, d := range difference {
		sum += float64(d) * float64(d)
	}
	return 10 * math.Log10(4*float64(len(difference))/sum)
}

// ContrastGap stands in for perception: how far the amount of fine detail in one image is from
// that in another, wherever in them it lies. It is the Wasserstein distance between their
// distributions of log local contrast, averaged over two octaves. Lower is closer.
func ContrastGap(a, b *pixels.Image) float64 {
	const octaves = 2
	greys := [2]*raster.Planes{planes(a).Weigh(1./3, 1./3, 1./3), planes(b).Weigh(1./3, 1./3, 1./3)}
	var gap float64
	for range octaves {
		var energies [2][]float32
		for i, grey := range greys {
			smooth := grey.Smooth(0.5, 0.25)
			detail := grey.Mix(1, -1, smooth)
			energies[i], greys[i] = detail.Multiply(detail).Smooth(0.2, 0.2, 0.2).Pix, smooth.Shrink(2)
			slices.Sort(energies[i])
		}
		const floor = 5e-6 // the energy of rounding to 8 bits
		for i, energy := range energies[0] {
			gap += math.Abs(math.Log(float64((energy+floor)/(energies[1][i]+floor)))) / 2 / octaves / float64(len(energies[0]))
		}
	}
	return gap
}
