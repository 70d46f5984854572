package regrain

import (
	"image"
	"slices"

	"flowrestore/internal/numeric/rank"
	"flowrestore/internal/picture/grain"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

// Grain is the most energy that may pass for a picture's grain, in each of two bands and each channel.
// Grain is everywhere, so what is much stronger than in the calm parts is texture, which noise would not imitate.
type Grain struct{ ceiling [2][3]float32 }

// Measure looks at blocks all over a picture. It passes over those that have a hole, or are blank.
func Measure(source *pixels.Source) (g Grain) {
	const across, side, calm, leeway = 16, 16, 0.2, 4 // Film is up to twice as grainy in one tone as in another.
	var energies [2][3][]float32
	size := source.Bounds().Size()
	for i := range across * across {
		at := image.Pt(i%across*max(size.X-side, 0)/(across-1), i/across*max(size.Y-side, 0)/(across-1))
		block, known := source.Raw(image.Rect(0, 0, side, side).Add(at).Intersect(source.Bounds()))
		if slices.Min(known.Pix) < 1 || slices.Min(block.Plane(0)) == slices.Max(block.Plane(0)) {
			continue
		}
		block.Rect = block.Rect.Sub(at)
		for band, energy := range bandEnergies(block) {
			for c, mean := range energy.Shrink(side).Pix {
				energies[band][c] = append(energies[band][c], mean)
			}
		}
	}
	for band := range energies {
		for c, means := range energies[band] {
			if len(means) > 0 {
				g.ceiling[band][c] = leeway * float32(rank.Quantile(means, calm))
			}
		}
	}
	return g
}

// bandEnergies squares the finest octave, and the next, of luma and of any chroma.
func bandEnergies(p *raster.Planes) [2]*raster.Planes {
	if p.Channels == 3 {
		p = p.Transform(&grain.Opponent)
	}
	soft := p.Smooth(0.5, 0.25)
	fine, coarse := p.Clone().Mix(1, -1, soft), soft.Smooth(0.375, 0.25, 0.0625).Mix(-1, 1, soft)
	return [2]*raster.Planes{fine.Multiply(fine), coarse.Multiply(coarse)}
}

const cell = 4 // pixels, along the side of what shares a measurement

// calmest averages energies around each cell, over the chosen pixels. The calm ones count most, since an edge is not grain.
func calmest(energies [2]*raster.Planes, chosen *raster.Planes) (means [2]*raster.Planes) {
	const faint, levels = 1e-5, 6
	nearby := func(p *raster.Planes) *raster.Planes { return p.Smooth(1, 1, 1, 1) }
	busy := nearby(energies[0].Slice(0, 1).Clone().Mix(1, 1, energies[1].Slice(0, 1)).Multiply(chosen))
	weights := nearby(chosen).Multiply(chosen)
	for i, count := range weights.Pix {
		if count > 0 {
			weights.Pix[i] = count / (busy.Pix[i]/count + faint)
		}
	}
	around := func(p *raster.Planes) *raster.Planes { return p.Shrink(cell).Smooth(1, 0.7, 0.3) }
	shares := around(weights)
	measured := shares.Clone().Map(func(v float32) float32 { return min(v, 1) })
	shares.Map(func(v float32) float32 { return 1 / max(v, faint) })
	for i, energy := range energies {
		means[i] = around(energy.Clone().Multiply(weights)).Multiply(shares).Spread(measured, levels)
	}
	return means
}
