package estimate

import (
	"context"

	"flowrestore/internal/network"
	"flowrestore/internal/picture/grain"
	"flowrestore/internal/picture/jfif"
)

// Coarse is grain that is too large for the network, as it is in a reduced copy of the photo.
type Coarse struct {
	Reduction int // 0 if there is no such grain
	Bands     grain.Bands
}

const (
	// Halving a photo halves the coarsest octave of fine noise. That of coarse grain keeps this share or more.
	undiminished = 0.9
	// A reduced photo's texture can pass for grain, so the grain must be this likely, and this strong on the 0-255 scale.
	coarseChance, coarseLevels = 0.975, 4
	// Colour noise whose coarsest octave is this many times the next is in blotches. Few scenes have such, so they need be only this likely.
	blotchRise, blotchChance = 4, 0.8
	// JPEG leaves only coarse colour noise too, but that does not grow this much as the photo is reduced.
	blotchGrowth     = 1.4
	largestReduction = 8
)

// coarseOf halves a photo for as long as that brings more of its grain into the estimator's sight.
func coarseOf(ctx context.Context, estimator network.Network, source view, fine grain.Bands) (found Coarse, err error) {
	first := fine
	hasBlotches := fine.Chroma[2] > blotchRise*fine.Chroma[1] && fine.Chroma[2]*jfif.Levels >= coarseLevels
	for reduction := 2; reduction <= largestReduction; reduction *= 2 {
		g, err := predict(ctx, estimator, source, reduction)
		if g == nil {
			return found, err
		}
		bands := g.bands(source.Channels)
		grainy := g.chance(noisyAt) >= coarseChance && bands.Luma[2] >= undiminished*fine.Luma[2] &&
			bands.Deviation(source.Channels)*jfif.Levels >= coarseLevels
		if !grainy { // Then the luma is the scene's, but for what reducing leaves of any grain that was found before.
			for i := range bands.Luma {
				bands.Luma[i] = min(bands.Luma[i], found.Bands.Luma[2]/2)
			}
		}
		blotched := hasBlotches && g.chance(noisyAt) >= blotchChance && bands.Chroma[2] >= undiminished*fine.Chroma[2] &&
			bands.Chroma[2] >= blotchGrowth*first.Chroma[2]
		if !grainy && !blotched {
			break
		}
		found, fine = Coarse{reduction, bands}, bands
	}
	return found, nil
}
