package estimate

import (
	"cmp"
	"slices"

	"flowrestore/internal/numeric/dct"
	"flowrestore/internal/picture/grain"
	"flowrestore/internal/picture/raster"
)

const (
	noiseSide, noisePatches = 16, 3000
	flattestShare           = 0.08 // of the patches, taken to hold only noise
	fewestPatches           = 6    // in that share
	marginShare             = 0.12 // of the noise's energy: no tone of a photo has less
	mostClipped             = 0.2  // share of a patch's samples at black or white
)

// spectrum holds a variance for each band: luma's octaves, then chroma's.
type spectrum [2 * grain.Octaves]float64

// A half is half of a patch's DCT coefficients. The other half says how busy the patch is, so
// that choosing the flattest patches does not also choose the ones with the least noise.
type half struct {
	variance spectrum
	busyness float64
	tone     int
}

// halvesOf surveys a photo, and sorts what it finds, flattest first. Patches that are far quieter than
// the photo's noise are a margin, bars or a caption, and are left out.
func halvesOf(source view, noise grain.Bands) (all []half) {
	// What this noise gives a half: 96, 24 and 6 coefficients of each channel, weighed as measureNoise does.
	var expected float64
	for i, count := range [...]float64{96 * 0.25, 24, 6} {
		expected += count * (noise.Luma[i]*noise.Luma[i] + 2*noise.Chroma[i]*noise.Chroma[i])
	}
	for _, halves := range survey(source, noiseSide, 8, noisePatches, measureNoise) {
		if halves[0].busyness+halves[1].busyness >= 2*marginShare*expected {
			all = append(all, halves[:]...)
		}
	}
	slices.SortStableFunc(all, func(a, b half) int { return cmp.Compare(a.busyness, b.busyness) })
	return all
}

func measureNoise(patch *raster.Planes) (halves [2]half, usable bool) {
	var clipped, mean float64
	for _, v := range patch.Pix {
		mean += float64(v) / float64(len(patch.Pix))
		if v == -1 || v == 1 {
			clipped += 1 / float64(len(patch.Pix))
		}
	}
	if clipped > mostClipped {
		return halves, false
	}
	if patch.Channels == 3 {
		patch = patch.Transform(&grain.Opponent)
	}
	var counts [2]spectrum
	for c := range patch.Channels {
		plane := patch.Plane(c)
		dct.Of16.Forward(plane, noiseSide)
		for i, coefficient := range plane {
			u, v := i%noiseSide, i/noiseSide
			octave, which := octaves[max(u, v)], (u+v)%2
			if octave == grain.Octaves {
				continue
			}
			energy := float64(coefficient * coefficient)
			halves[1-which].busyness += energy * [...]float64{0.25, 1, 1}[octave]
			if u > 0 && v > 0 { // Ramps and straight edges gather on the axes.
				band := min(c, 1)*grain.Octaves + octave
				halves[which].variance[band] += energy
				counts[which][band]++
			}
		}
	}
	kept := 1 - 1.65*clipped + 0.66*clipped*clipped // of a Gaussian's variance, after clipping
	for i := range halves {
		halves[i].tone = min(max(int((mean+1)/2*Tones), 0), Tones-1)
		halves[i].busyness /= kept
		for band, count := range counts[i] {
			halves[i].variance[band] /= max(count, 1) * kept
		}
	}
	return halves, true
}

var octaves = func() (table [noiseSide]int) {
	for k := range table {
		table[k] = grain.Octave(float64(k)/(2*noiseSide), 0)
	}
	return table
}()

// flattest averages the first of some sorted halves.
func flattest(halves []half) spectrum {
	return meanOf(halves[:min(max(int(flattestShare*float64(len(halves))), fewestPatches), len(halves))])
}

func meanOf(halves []half) (mean spectrum) {
	for _, h := range halves {
		for band, variance := range h.variance {
			mean[band] += variance / float64(len(halves))
		}
	}
	return mean
}
