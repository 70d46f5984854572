package task

import (
	"context"
	"math/bits"

	"flowrestore/core"
	"flowrestore/internal/numeric/resample"
	"flowrestore/internal/picture/grain"
	"flowrestore/internal/picture/raster"
	"flowrestore/operators"
)

// coarseGrain is grain that is too large for the network, as it is in a reduced copy of the image.
type coarseGrain struct {
	reduction int // 0 if there is none
	bands     grain.Bands
}

// coarseReach is the context that removing it needs, in the image's pixels.
func (j *step) coarseReach(c coarseGrain) int { return j.tuning().Reach.Usual * c.reduction }

// remove denoises the reduced copy, and gives y that copy's coarse scales. It is told y's noise, and
// returns what is left of that. It may reuse y.
func (c coarseGrain) remove(ctx context.Context, d core.Denoiser, y *raster.Planes, noise grain.Bands) (*raster.Planes, grain.Bands, error) {
	if c.reduction == 0 || c.bands.Sigma() == 0 {
		return y, noise, nil
	}
	small := resample.Reduce(y, c.reduction)
	clean, err := core.Denoiser{Map: d.Map, Rough: true}.Denoise(ctx, small, c.bands, 0)
	if err != nil {
		return nil, noise, err
	}
	change := operators.Gaussian{Operator: operators.NewDownscale(small.Rect, c.reduction), Observed: clean.Mix(1, -1, small)}
	y.Mix(1, 1, change.Step(raster.New(raster.Enlarge(small.Rect, c.reduction), y.Channels, y.Threads), 1).Window(y.Rect))
	// The octaves that the copy holds are now no noisier than the one above.
	left := noise
	for octave := bits.Len(uint(c.reduction)) - 1; octave < grain.Octaves; octave++ {
		if left.Chroma[octave] = min(noise.Chroma[octave], left.Chroma[octave-1]); c.bands.Luma[grain.Octaves-1] > 0 {
			left.Luma[octave] = min(noise.Luma[octave], left.Luma[octave-1])
		}
	}
	return y, left, nil
}
