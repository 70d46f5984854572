package operators

import (
	"slices"

	"flowrestore/internal/numeric/kernel"
	"flowrestore/internal/picture/raster"
)

// A correction with this mu leaves unexplained about a third of a sharp edge's height, and a
// fiftieth of a blurred one's, whatever the kernel.
const strictMu = 0.015

// A pixel is suspect once it misses by this much in [-1, 1] units, plus these sigmas of noise.
const suspectMiss, suspectSigmas = 0.05, 4.5

// explicable returns 1 where the blur can explain the observation, falling to 0 around captions,
// stamps and other sharp things. Left in, each would ring across the whole photo.
func (e *Exposure) explicable() *raster.Planes {
	b := e.blur
	residual := b.Apply(e.mixed.Mirrored(b.domain)).Mix(-1, 1, e.mixed)
	complete := b.bordered(residual, strictMu)
	b.setExplained(strictMu)
	misses, suspect := residual.Mix(1, -1, b.filter(complete, b.gain, b.observed)), raster.New(b.observed, 1, b.threads)
	least := float32(suspectMiss + suspectSigmas*e.Noise)
	suspect.EachRow(func(_, y int, row []float32) {
		for c := range misses.Channels {
			observed := e.Observed.Row(c, y)
			for i, miss := range misses.Row(c, y) {
				// Light that rings into the shadows looks larger there than it is.
				row[i] = max(row[i], min(max(miss, -miss)/e.curve.Slope(max(observed[i], 0))/least-1, 1))
			}
		}
	})
	if slices.Max(suspect.Pix) == 0 {
		return suspect.Map(func(float32) float32 { return 1 })
	}
	// A gap as wide as the kernel keeps what lies on one side from bearing on the other.
	near := b.Apply(suspect.Window(b.domain)).Mix(float32(kernel.Area(b.kernel)), 2, suspect).Smooth(6./16, 4./16, 1./16)
	return near.Map(func(v float32) float32 { return min(max(1.1-2*v, 0), 1) })
}
