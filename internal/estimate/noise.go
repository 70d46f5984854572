package estimate

import (
	"cmp"
	"math"
	"slices"

	"flowrestore/internal/dct"
	"flowrestore/internal/grain"
	"flowrestore/internal/jfif"
	"flowrestore/internal/pixels"
	"flowrestore/internal/raster"
)

// Tones is the number of brightness ranges, from black to white, that noise is measured in.
const Tones = 8

const (
	noiseSide, noisePatches = 16, 3000
	flattestShare           = 0.08 // of the patches of a tone, taken to hold only noise
	fewestPatches           = 6    // in that share
	plain                   = 1e-9 // an energy that only a patch with no noise at all has
	strongestTone           = 5.0  // times the quietest one's variance, at most
	mostLuma                = 4.0  // times the strongest chroma band
	mostClipped             = 0.2  // share of a patch's samples at black or white
)

// Noise is a photo's noise.
type Noise struct {
	Bands grain.Bands
	White bool
	// Confidence, from 0 to 1, is how sure it is that this is noise and not the photo's own texture.
	Confidence float64
	Gain       [Tones]float64 // how much stronger than Bands it is in each tone
}

// spectrum holds a variance for each band: luma's octaves, then chroma's.
type spectrum [2 * grain.Octaves]float64

// A half is half of a patch's DCT coefficients. The other half says how busy the patch is, so
// that choosing the flattest patches does not also choose the ones with the least noise.
type half struct {
	variance spectrum
	busyness float64
	tone     int
}

// NoiseOf measures the noise in the flattest parts of each tone. A clean photo gets no Confidence.
func NoiseOf(source *pixels.Source) Noise {
	var noise Noise
	for tone := range noise.Gain {
		noise.Gain[tone] = 1
	}
	patches := survey(source, noiseSide, 8, noisePatches, measureNoise)
	surveyed := len(patches)
	// A plain border or caption says nothing of the photo in it; mostly plain is a drawing.
	if patches = slices.DeleteFunc(patches, func(p [2]half) bool { return p[0].busyness < plain }); 2*len(patches) <= surveyed {
		return noise
	}
	var tones [Tones][]half
	var all []half
	for _, halves := range patches {
		tones[halves[0].tone] = append(tones[halves[0].tone], halves[:]...)
		all = append(all, halves[:]...)
	}
	quietest := flattest(all)
	noise.White = isWhite(quietest, source.Channels)
	noise.Bands = bandsOf(acrossTones(tones, quietest, &noise.Gain), noise.White, source.Channels)
	// Fainter than this, in 8-bit steps, noise cannot be told from fine texture.
	noise.Confidence = smoothstep(noise.Bands.Deviation(source.Channels)*jfif.Levels, 0.8, 2.2)
	noise.Confidence *= 1 - smoothstep(spreadOfFloor(tones[:], all), 2, 3.6)
	if !noise.White { // A picture this small has been reduced, which leaves none of a camera's noise.
		noise.Confidence *= smoothstep(float64(surveyed), 150, 500)
	}
	return noise
}

// spreadOfFloor tells noise from texture. Noise lays a floor under every patch, so in some band the
// fairly flat patches of a tone hold no more than the very flattest: the ratio returned is near 1.
// The tones' halves are sorted, flattest first.
func spreadOfFloor(tones [][]half, all []half) float64 {
	if len(all) < 6*fewestPatches*Tones {
		tones = [][]half{all}
	}
	var ratios []float64
	for _, halves := range tones {
		n := len(halves)
		if n < 6*fewestPatches && len(tones) > 1 || n < 2*fewestPatches {
			continue
		}
		floor, above, least := meanOf(halves[:max(n/20, fewestPatches)]), meanOf(halves[n/6:n/2]), math.Inf(1)
		for _, band := range []int{0, 3, 4} { // the coarser ones have too few coefficients
			if floor[band] > plain {
				least = min(least, above[band]/floor[band])
			}
		}
		ratios = append(ratios, slices.Repeat([]float64{least}, n/fewestPatches)...)
	}
	if len(ratios) == 0 {
		return math.Inf(1)
	}
	return quantile(ratios, 0.4)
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

func flattest(halves []half) (mean spectrum) {
	slices.SortFunc(halves, func(a, b half) int { return cmp.Compare(a.busyness, b.busyness) })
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

// isWhite goes by the bands that a photo's own content reaches least.
func isWhite(v spectrum, channels int) bool {
	if channels == 1 {
		return v[1] < 1.5*v[0]
	}
	return v[4] < 3*v[3] && v[0] < 3*v[3] && v[3] < 1.5*v[0]
}

// acrossTones finds how the noise varies with brightness, and its spectrum with that taken out.
// A tone that has no flat part overstates the noise, so the figures lean towards the quieter ones.
func acrossTones(tones [Tones][]half, quietest spectrum, gain *[Tones]float64) spectrum {
	var measured [Tones]spectrum
	var strength, trust [Tones]float64 // the log of the variance over the quietest, and its weight
	var total float64
	for tone, halves := range tones {
		if flattestShare*float64(len(halves)) < fewestPatches {
			continue
		}
		measured[tone] = flattest(halves)
		var ratios []float64
		for band, variance := range measured[tone] {
			if quietest[band] > 0 {
				ratios = append(ratios, math.Log(variance/quietest[band]+1e-3))
			}
		}
		if len(ratios) == 0 {
			continue
		}
		// Noise scales all bands alike; texture raises some, mostly luma's coarse ones.
		strength[tone] = min(quantile(ratios, 0.25), math.Log(strongestTone))
		excess := quantile(ratios, 1) - strength[tone]
		trust[tone] = math.Sqrt(float64(len(halves))) / (1 + excess*excess)
		total += trust[tone]
	}
	if total == 0 {
		return quietest
	}
	var mean float64
	for tone := range tones {
		mean += trust[tone] * strength[tone] / total
	}
	for tone := range gain {
		sum, weights := 0.0, 0.02*total
		for other := range tones {
			weight := trust[other] * math.Exp(-float64((tone-other)*(tone-other))/2)
			sum, weights = sum+weight*(strength[other]-mean), weights+weight
		}
		gain[tone] = min(max(math.Exp(sum/weights/2), 0.5), 2)
	}
	for band := range quietest {
		quietest[band] *= math.Exp(mean)
	}
	return quietest
}

func bandsOf(v spectrum, white bool, channels int) (b grain.Bands) {
	if white && channels == 3 {
		return grain.White(math.Sqrt((min(v[0], 1.1*v[3]) + 2*v[3]) / 3))
	}
	if white {
		return grain.White(math.Sqrt(v[0]))
	}
	for i := range b.Luma {
		b.Luma[i], b.Chroma[i] = math.Sqrt(v[i]), math.Sqrt(v[grain.Octaves+i])
	}
	// Noise levels off towards the coarse octaves, whereas texture goes on doubling.
	const level = 1.5
	if rise := b.Luma[2] / (b.Luma[1] + 1e-9); rise > level {
		b.Luma = b.Times(level * level / (rise * rise)).Luma
		b.Luma[2] = level * b.Luma[1]
		b = b.Times(1 - smoothstep(rise, 1.9, 2.8))
	}
	if channels == 3 {
		// A sensor's noise is never in luma alone, unless it is as flat as film grain.
		most := max(mostLuma*slices.Max(b.Chroma[:]), b.Luma[0]*smoothstep(v[0]/(v[1]+1e-12), 0.5, 0.8))
		b.Luma = b.Times(min(most/(b.Level()+1e-9), 1)).Luma
	}
	return b
}

// Varies reports whether the noise depends on brightness by more than measuring it would suggest.
func (n Noise) Varies() bool {
	return slices.Max(n.Gain[:]) > 1.25*slices.Min(n.Gain[:])
}

// GainAt interpolates Gain at a value from -1 to 1.
func (n Noise) GainAt(v float64) float64 {
	position := min(max((v+1)/2*Tones-0.5, 0), Tones-1)
	tone := min(int(position), Tones-2)
	return n.Gain[tone] + (position-float64(tone))*(n.Gain[tone+1]-n.Gain[tone])
}
