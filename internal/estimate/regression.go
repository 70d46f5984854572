package estimate

import (
	"encoding/json"
	"math"
	"sync"

	"flowrestore/internal/network/weights"
	"flowrestore/internal/picture/grain"
	"flowrestore/internal/picture/pixels"
)

// A camera's noise and a photo's fine texture have much the same spectrum. What tells them apart is
// how that changes from the flattest patches to the busier ones: noise lays a floor under them all.
// A small regression, fitted by training/estimator.py, reads the noise from a summary of that.

const faintest = 3e-6 // a variance, below which all count alike: about half that of rounding to 8 bits

// Summary returns what the regression is given for a photo, or nil if it would not be asked.
func Summary(source *pixels.Source) []float64 {
	if all := halvesOf(source); all != nil {
		return summary(all, source.Channels)
	}
	return nil
}

func summary(all []half, channels int) []float64 {
	n := float64(len(all))
	features := []float64{math.Log(n), float64(channels)}
	for _, shares := range [][2]float64{{0, 0.05}, {0.05, 0.15}, {0.15, 0.35}, {0.35, 0.7}, {0.7, 1}} {
		group := all[int(shares[0]*n):int(math.Ceil(shares[1]*n))]
		for _, variance := range meanOf(group) {
			features = append(features, math.Log(variance+faintest))
		}
		var evenness, coupling, tone float64
		for _, h := range group {
			evenness, coupling, tone = evenness+h.evenness, coupling+h.coupling, tone+float64(h.tone)
		}
		size := float64(len(group)) // The factors give each about the spread of the logarithms.
		features = append(features, math.Log(group[len(group)/2].busyness+noiseSide*faintest), 15*evenness/size, 8*coupling/size, 0.3*tone/size)
	}
	values := make([]float64, len(all))
	for band := range len(spectrum{}) {
		for i, h := range all {
			values[i] = math.Log(h.variance[band] + faintest)
		}
		features = append(features, quantile(values, 0.15), quantile(values, 0.5))
	}
	return features
}

// A layer has a row for each output: the inputs' weights, then a bias.
type layer [][]float64

var regression = sync.OnceValue(func() (layers []layer) {
	if err := json.Unmarshal(weights.NoiseRegression, &layers); err != nil {
		panic(err)
	}
	return layers
})

// infer returns the bands that the noise has, if there is any, and the log odds that there is.
func infer(values []float64, channels int) (bands grain.Bands, odds float64) {
	for depth, rows := range regression() {
		next := make([]float64, len(rows))
		for i, row := range rows {
			next[i] = row[len(values)]
			for k, v := range values {
				if depth == 0 || v > 0 {
					next[i] += row[k] * v
				}
			}
		}
		values = next
	}
	for i := range grain.Octaves {
		if bands.Luma[i] = math.Exp(values[i]); channels == 3 {
			bands.Chroma[i] = math.Exp(values[grain.Octaves+i])
		}
	}
	return bands, values[2*grain.Octaves]
}
