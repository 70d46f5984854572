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
	"flowrestore/internal/tune"
)

// Tones is the number of brightness ranges, from black to white, that noise is measured in.
const Tones = 8

const (
	noiseSide, noisePatches = 16, 3000
	flattestShare           = 0.12 // of the patches of a tone, taken to hold only noise
	fewestPatches           = 6    // in that share
	mostClipped             = 0.2  // share of a patch's samples at black or white
)

// Noise is a photo's noise.
type Noise struct {
	Bands grain.Bands
	White bool
	Gain  [Tones]float64 // how much stronger than Bands it is in each tone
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

// NoiseOf measures the noise in the flattest parts of each tone. It is zero for a clean photo.
func NoiseOf(source *pixels.Source) Noise {
	var tones [Tones][]half
	var all []half
	for _, halves := range survey(source, noiseSide, 8, noisePatches, measureNoise) {
		tones[halves[0].tone] = append(tones[halves[0].tone], halves[:]...)
		all = append(all, halves[:]...)
	}
	var noise Noise
	for tone := range noise.Gain {
		noise.Gain[tone] = 1
	}
	if len(all) == 0 {
		return noise
	}
	variance := flattest(all)
	if noise.White = isWhite(variance, source.Channels); !noise.White || tune.F("wtone", 1) > 0 {
		variance = acrossTones(tones, variance, &noise.Gain)
	}
	noise.Bands = bandsOf(variance, noise.White, source.Channels)
	// Fainter than this, in 8-bit steps, it cannot be told from the photo's own fine texture.
	noise.Bands = noise.Bands.Times(smoothstep(noise.Bands.Deviation(source.Channels)*jfif.Levels, tune.F("dz0", 1), tune.F("dz1", 2.6)))
	return noise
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
	halves = halves[:min(max(int(flattestShare*float64(len(halves))), fewestPatches), len(halves))]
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
	return v[4] < 1.6*v[3] && v[0] < 1.8*v[3] && v[3] < 1.5*v[0]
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
		strength[tone] = min(quantile(ratios, tune.F("tq", 0.25)), math.Log(tune.F("tmax", 5)))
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
	// Noise levels off towards the coarse octaves, whereas texture keeps rising, its variance
	// about 3.5 times over with each. Whatever rises past the level is taken for texture.
	texture := max(v[2]-tune.F("plateau", 2)*v[1], 0) / (12 - 3.5*tune.F("plateau", 2))
	for i, share := range []float64{1, 3.5, 12} {
		b.Luma[i], b.Chroma[i] = math.Sqrt(max(v[i]-share*texture, 0)), math.Sqrt(v[grain.Octaves+i])
	}
	b.Luma[2] = min(b.Luma[2], 1.5*b.Luma[1])
	if channels == 3 {
		// A sensor's noise is never in luma alone, unless it is as flat as film grain.
		most := max(tune.F("lc", 2.5)*slices.Max(b.Chroma[:]), b.Luma[0]*smoothstep(v[0]/(v[1]+1e-12), 0.5, 0.8))
		b.Luma = b.Times(min(most/(b.Level()+1e-9), 1)).Luma
	}
	return b
}

// Varies reports whether the noise depends on brightness by more than measuring it would suggest.
func (n Noise) Varies() bool {
	return slices.Max(n.Gain[:]) > tune.F("varies", 1.25)*slices.Min(n.Gain[:])
}

// GainAt interpolates Gain at a value from -1 to 1.
func (n Noise) GainAt(v float64) float64 {
	position := min(max((v+1)/2*Tones-0.5, 0), Tones-1)
	tone := min(int(position), Tones-2)
	return n.Gain[tone] + (position-float64(tone))*(n.Gain[tone+1]-n.Gain[tone])
}
