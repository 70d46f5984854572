// Package regrain gives a fill the grain of its surroundings.
package regrain

import (
	"image"
	"math"
	"sync"

	"flowrestore/internal/picture/grain"
	"flowrestore/internal/picture/raster"
)

// Lacking returns the noise that would make the holes of a filled picture as grainy as what is around them.
// Where is 1 in the holes. The noise depends on the seed and the place, not on the window.
func (g Grain) Lacking(filled, where *raster.Planes, seed uint64) *raster.Planes {
	energies := bandEnergies(filled)
	outside := where.Smooth(1, 1).Map(func(v float32) float32 { return max(1-v, 0) })
	wanted, present := calmest(energies, outside), calmest(energies, where)
	noises, unit := bases(filled, seed), unitEnergies()

	// Each band's lack is made up by a mix of the two noises.
	lack := func(band, i int) float32 {
		return max(min(wanted[band].Pix[i], g.ceiling[band][i/raster.Area(wanted[band].Rect)])-present[band].Pix[i], 0)
	}
	strengths := [2]*raster.Planes{wanted[0].Like(), wanted[0].Like()}
	for i := range wanted[0].Pix {
		fine, coarse := lack(0, i), lack(1, i)
		soft := (coarse*unit[0][0] - fine*unit[0][1]) / (unit[1][1]*unit[0][0] - unit[1][0]*unit[0][1])
		soft = min(max(soft, 0), fine/unit[1][0]) // What is coarser than both is the scene.
		strengths[0].Pix[i], strengths[1].Pix[i] = max(fine-soft*unit[1][0], 0)/unit[0][0], soft
	}
	for i, variance := range strengths {
		noises[i].Multiply(variance.Map(func(v float32) float32 { return float32(math.Sqrt(float64(v))) }).Grow(cell, filled.Rect))
	}
	noise := noises[0].Mix(1, 1, noises[1]).Multiply(where)
	if noise.Channels == 3 {
		return noise.Transform(transposed(grain.Opponent))
	}
	return noise
}

// bases draws white noise, and noise that is blurred by about a pixel.
func bases(like *raster.Planes, seed uint64) [2]*raster.Planes {
	const draw, reach = 1000, 2 // The solvers' draws are counted from 0.
	soft := raster.New(like.Rect.Inset(-reach), like.Channels, like.Threads).AddNoise(1, seed, draw+1)
	return [2]*raster.Planes{like.Like().AddNoise(1, seed, draw), soft.Smooth(0.375, 0.25, 0.0625).Window(like.Rect)}
}

// unitEnergies gives each basis's mean energy in each band.
var unitEnergies = sync.OnceValue(func() (unit [2][2]float32) {
	const side = 128
	for i, noise := range bases(raster.New(image.Rect(0, 0, side, side), 1, 1), 0) {
		for band, energy := range bandEnergies(noise) {
			unit[i][band] = energy.Shrink(side).Pix[0]
		}
	}
	return unit
})

func transposed(m [3][3]float32) *[3][3]float32 {
	return &[3][3]float32{{m[0][0], m[1][0], m[2][0]}, {m[0][1], m[1][1], m[2][1]}, {m[0][2], m[1][2], m[2][2]}}
}
