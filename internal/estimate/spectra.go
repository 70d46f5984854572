package estimate

import (
	"cmp"
	"math"
	"slices"

	"flowrestore/internal/numeric/dct"
	"flowrestore/internal/picture/grain"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

const (
	noiseSide, noisePatches = 16, 3000
	flattestShare           = 0.08 // of the patches, taken to hold only noise
	fewestPatches           = 6    // in that share
	plain                   = 1e-9 // an energy that only a patch with no noise at all has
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
	// Noise is even over frequencies, and has a colour of its own. Both of these run from 0 to 1.
	evenness float64 // of the middle octave's luma
	coupling float64 // the share of the coarser chroma that follows the luma
}

// halvesOf surveys a photo, and sorts what it finds, flattest first. A drawing gives nothing.
func halvesOf(source *pixels.Source) (all []half) {
	patches := survey(source, noiseSide, 8, noisePatches, measureNoise)
	for _, halves := range patches {
		if halves[0].busyness >= plain { // A plain border or caption says nothing of the photo in it.
			all = append(all, halves[:]...)
		}
	}
	if len(all) <= len(patches) {
		return nil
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
	evenness, coupling := character(patch)
	kept := 1 - 1.65*clipped + 0.66*clipped*clipped // of a Gaussian's variance, after clipping
	for i := range halves {
		halves[i].tone = min(max(int((mean+1)/2*Tones), 0), Tones-1)
		halves[i].busyness /= kept
		halves[i].evenness, halves[i].coupling = evenness, coupling
		for band, count := range counts[i] {
			halves[i].variance[band] /= max(count, 1) * kept
		}
	}
	return halves, true
}

// character takes a patch's DCT coefficients, and returns a half's two measures.
func character(coefficients *raster.Planes) (evenness, coupling float64) {
	var count, magnitude, middle, luma, chroma float64
	var shared [3]float64
	for v := range noiseSide / 2 {
		for u := range noiseSide / 2 {
			i, octave := v*noiseSide+u, octaves[max(u, v)]
			if octave == grain.Octaves {
				continue
			}
			l := float64(coefficients.Pix[i])
			if luma += l * l; octave == 1 {
				count, magnitude, middle = count+1, magnitude+math.Abs(l), middle+l*l
			}
			for c := 1; c < coefficients.Channels; c++ {
				colour := float64(coefficients.Pix[c*noiseSide*noiseSide+i])
				chroma, shared[c] = chroma+colour*colour, shared[c]+l*colour
			}
		}
	}
	return magnitude * magnitude / (count*middle + plain), (shared[1]*shared[1] + shared[2]*shared[2]) / (luma*chroma + plain)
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
