package estimate

import (
	"math"

	"flowrestore/internal/estimate/confidence"
	"flowrestore/internal/numeric/rank"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/raster"
)

// calibrate replaces the network's chances, which it learnt on photos, by ones that hold for other
// pictures too: each is weighed together with a check of the fault against the pixels.
func (r *Reading) calibrate(photo view) {
	edges := edgesOf(photo)
	r.Noise.evidence["repeats"] = edges.repeats
	r.Evidence = map[confidence.Question]confidence.Evidence{
		confidence.Noise: r.Noise.evidence,
		confidence.Softness: {
			"network": logOdds(r.Soft), "size": math.Log(r.Softness + 0.3), "hardest edges": edges.hardest, "hard edges": edges.hard, "repeats": edges.repeats,
		},
		confidence.Compression: {
			"network": logOdds(r.Compressed), "size": math.Log(r.Compression), "hard edges": edges.hard, "repeats": edges.repeats,
		},
	}
	r.Noise.believe(confidence.Noise.Chance(r.Noise.evidence), photo.Channels)
	r.Compressed = confidence.Compression.Chance(r.Evidence[confidence.Compression])
	soft := confidence.Softness.Chance(r.Evidence[confidence.Softness])
	// The size is the network's mean, so where the network believed in it, it shrinks with the doubt. That rests
	// on hard edges, which JPEG's blocks make too.
	if r.Soft > 0.5 {
		r.Softness *= max(min(2*soft, 1), r.Compressed)
	}
	r.Soft = soft
}

// logOdds grows slowly at both ends, where a network is surer than it has any right to be.
func logOdds(chance float64) float64 {
	return 4 * math.Asinh(confidence.LogRatio(chance, 1-chance, 1e-6)/4)
}

// edges describes the patches that have some contrast.
type edges struct {
	// The share of a patch's range that one step between neighbours can take. No blurred patch has a
	// hard edge, so the hardest show a sharp subject; and a JPEG's rings keep all short of the whole range.
	hard, hardest float64
	repeats       float64 // the share of neighbours that are exactly equal, as they are in a drawing
}

func edgesOf(photo view) (e edges) {
	const side, patches, leastRange = 16, 1000, 40 / jfif.Levels
	// Corners on multiples of 3 cannot keep step with squares of 8 or 16 pixels, and miss all their edges.
	all := survey(photo, side, 3, patches, func(patch *raster.Planes) (edges, bool) {
		grey := jfif.Luma(patch).Pix
		low, high, steepest, equal := grey[0], grey[0], float32(0), 0
		for i := side; i < len(grey); i++ {
			if v := grey[i]; i%side > 0 {
				across, down := v-grey[i-1], v-grey[i-side]
				low, high, steepest = min(low, v), max(high, v), max(steepest, across, -across, down, -down)
				if across == 0 && down == 0 {
					equal++
				}
			}
		}
		return edges{hard: float64(min(steepest/(high-low), 1)), repeats: float64(equal) / (side * side)}, high-low > leastRange
	})
	if len(all) == 0 {
		return edges{hard: 0.5, hardest: 0.5}
	}
	hardness := make([]float64, len(all))
	for i, patch := range all {
		hardness[i], e.repeats = patch.hard, e.repeats+patch.repeats/float64(len(all))
	}
	e.hard, e.hardest = rank.Quantile(hardness, 0.5), rank.Quantile(hardness, 0.97)
	return e
}

// noiseEvidence checks the noise that the network read against the photo's patches, which come flattest
// first. Noise is nearly as strong in the flattest as in most, and holds less at coarse scales than texture does.
func noiseEvidence(photo view, noise Noise, chance float64, all []half) confidence.Evidence {
	const faint = 0.1 / (jfif.Levels * jfif.Levels) // a variance: about that of rounding to 8 bits
	var flat, usual spectrum
	if len(all) > 0 {
		flat, usual = flattest(all), meanOf(all[len(all)/4:len(all)/2+1])
	}
	return confidence.Evidence{
		"network": logOdds(chance),
		"size":    math.Log(noise.Bands.Deviation(photo.Channels)*jfif.Levels + 0.3),
		"uneven":  confidence.LogRatio(usual[0]+usual[1], flat[0]+flat[1], faint),
		"coarse":  confidence.LogRatio(flat[2], flat[1], faint),
	}
}
