package estimate

import (
	"math"
	"slices"

	"flowrestore/internal/numeric/rank"
)

// Tones is the number of brightness ranges, from black to white, that noise is measured in.
const Tones = 8

const strongestTone = 5.0 // times the quietest one's variance, at most

// acrossTones finds how the noise varies with brightness, and its spectrum with that taken out.
// A tone that has no flat part overstates the noise, so the figures lean towards the quieter ones.
func acrossTones(all []half, gain *[Tones]float64) spectrum {
	quietest := flattest(all)
	var tones [Tones][]half
	for _, h := range all {
		tones[h.tone] = append(tones[h.tone], h)
	}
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
		strength[tone] = min(rank.Quantile(ratios, 0.25), math.Log(strongestTone))
		excess := rank.Quantile(ratios, 1) - strength[tone]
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
