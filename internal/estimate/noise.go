package estimate

import (
	"math"
	"slices"

	"flowrestore/internal/estimate/confidence"
	"flowrestore/internal/picture/grain"
	"flowrestore/internal/picture/jfif"
)

// Noise is a photo's noise.
type Noise struct {
	Bands grain.Bands
	White bool
	// Confidence, from 0 to 1, is how sure it is that this is noise and not the photo's own texture.
	Confidence float64
	// Allowed is the share to allow for while sharpening or enlarging, which turn doubtful grain into hatching.
	Allowed float64
	Gain    [Tones]float64 // how much stronger than Bands it is in each tone
	Coarse  Coarse
	// Balance is how much stronger than the mean it is in each channel, near black.
	Balance [3]float64

	evidence confidence.Evidence
}

// noiseOf takes the network's word for the noise, and looks in the flatter parts of the photo for what
// the network does not say: whether it is white, and how it varies with brightness.
func noiseOf(source view, g *prediction) (noise Noise) {
	for tone := range noise.Gain {
		noise.Gain[tone] = 1
	}
	if noise.Balance = balanceOf(source); g == nil {
		return noise
	}
	noise.Bands = g.bands(source.Channels)
	all := halvesOf(source, noise.Bands)
	noise.evidence = noiseEvidence(source, noise, g.chance(noisyAt), all)
	if all != nil {
		floor := acrossTones(all, &noise.Gain)
		// Even white noise can be read straight off the finest bands, and more exactly.
		level := floor[0]
		if source.Channels == 3 {
			level = (min(floor[0], 1.1*floor[3]) + 2*floor[3]) / 3
		}
		if noise.White = isFlat(noise.Bands, source.Channels) && isWhite(flattest(all), source.Channels); noise.White && !noise.Varies() {
			noise.Bands = grain.White(math.Sqrt(level))
		}
	}
	return noise
}

// believe sets how much of the noise to act on, given the chance that there is any.
func (n *Noise) believe(chance float64, channels int) {
	const harmless = 2.5 // on the 0-255 scale: taking texture for this much noise costs little
	levels := n.Bands.Deviation(channels) * jfif.Levels
	visible := smoothstep(levels, 0.6, 1.2) // Noise of under an 8-bit step is not worth any change.
	n.Confidence = smoothstep(chance, 0.5, 0.8) * visible
	n.Allowed = max(n.Confidence, smoothstep(chance, 0.05, 0.25)*visible*harmless/max(levels, harmless))
}

// isFlat allows for the network's error.
func isFlat(b grain.Bands, channels int) bool {
	all := b.Luma[:]
	if channels == 3 {
		all = slices.Concat(all, b.Chroma[:])
	}
	return slices.Max(all) < 1.4*slices.Min(all)
}

// isWhite goes by the bands that a photo's own content reaches least.
func isWhite(v spectrum, channels int) bool {
	if channels == 1 {
		return v[1] < 1.5*v[0]
	}
	return v[4] < 3*v[3] && v[0] < 3*v[3] && v[3] < 1.5*v[0]
}

// Deviation returns the noise's standard deviation in one sample, supposing that there is noise.
func (n Noise) Deviation(channels int) float64 {
	return max(n.Bands.Deviation(channels), n.Coarse.Bands.Deviation(channels))
}
