package estimate

import (
	"math"

	"flowrestore/internal/picture/grain"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
)

// Noise is a photo's noise.
type Noise struct {
	Bands grain.Bands
	White bool
	// Confidence, from 0 to 1, is how sure it is that this is noise and not the photo's own texture.
	Confidence float64
	Gain       [Tones]float64 // how much stronger than Bands it is in each tone
}

// NoiseOf measures the noise in the flatter parts of a photo. A clean photo gets no Confidence.
func NoiseOf(source *pixels.Source) Noise {
	var noise Noise
	for tone := range noise.Gain {
		noise.Gain[tone] = 1
	}
	all := halvesOf(source)
	if all == nil {
		return noise
	}
	var odds float64
	noise.Bands, odds = infer(summary(all, source.Channels), source.Channels)
	floor := acrossTones(all, &noise.Gain)
	// White noise can be read straight off the finest bands, and more exactly.
	if noise.White = isWhite(flattest(all), source.Channels); noise.White && source.Channels == 3 {
		noise.Bands = grain.White(math.Sqrt((min(floor[0], 1.1*floor[3]) + 2*floor[3]) / 3))
	} else if noise.White {
		noise.Bands = grain.White(math.Sqrt(floor[0]))
	}
	// Harming a clean photo is worse than leaving faint noise, so the odds must be well above even.
	// Noise of under an 8-bit step is not worth any change.
	noise.Confidence = smoothstep(odds, 1.2, 2.8) * smoothstep(noise.Bands.Deviation(source.Channels)*jfif.Levels, 0.6, 1.2)
	return noise
}

// isWhite goes by the bands that a photo's own content reaches least.
func isWhite(v spectrum, channels int) bool {
	if channels == 1 {
		return v[1] < 1.5*v[0]
	}
	return v[4] < 3*v[3] && v[0] < 3*v[3] && v[3] < 1.5*v[0]
}
