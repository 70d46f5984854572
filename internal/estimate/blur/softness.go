package blur

import (
	"math"

	"flowrestore/internal/numeric/rank"
	"flowrestore/internal/picture/raster"
)

const (
	edgeMargin    = 10 // pixels of a patch that its blurs reach beyond
	sharpestShare = 0.2
	sharpVariance = 0.2 // in square pixels; edges below it are as sharp as photos get
	// Blurs above this, in pixels, are not mild: a guess at their shape would do harm.
	mostBlur = 3.0
)

// Two Gaussian blurs, and their variances in square pixels. Central differences add a third.
var (
	fineTaps   = []float32{6. / 16, 4. / 16, 1. / 16}
	coarseTaps = []float32{924. / 4096, 792. / 4096, 495. / 4096, 220. / 4096, 66. / 4096, 12. / 4096, 1. / 4096}
)

const fineVariance, coarseVariance = 1 + 1./3, 4 + 1./3

// softness returns the sigma, in pixels, of the Gaussian blur that would explain how much softer the
// photo's sharpest edges are than those of a sharp photo. It is 0 for a sharp photo.
//
// An edge of variance b has a slope in proportion to 1/sqrt(b + c) after a further blur of
// variance c, so its slopes after two such blurs give b.
func (s *Scene) softness() float64 {
	variances := s.survey.measure(func(patch *raster.Planes) (float64, bool) {
		fine := patch.Smooth(fineTaps...)
		coarse, steepest, x, y := fine.Smooth(coarseTaps...), 0.0, 0, 0
		inner := patch.Rect.Inset(edgeMargin)
		for v := inner.Min.Y; v < inner.Max.Y; v++ {
			for u := inner.Min.X; u < inner.Max.X; u++ {
				if here := slope(coarse, u, v); here > steepest {
					steepest, x, y = here, u, v
				}
			}
		}
		if steepest < 0.02+0.5*s.noise {
			return 0, false
		}
		sharper := slope(fine, x, y)
		ratio := sharper * sharper / (steepest * steepest)
		variance := (coarseVariance - ratio*fineVariance) / (ratio - 1)
		if ratio < 1.05 {
			return 0, false
		}
		// A thin line loses slope faster than an edge, and would pass for a sharp one. Only an edge
		// still has its whole height some way off on either side.
		height := steepest * math.Sqrt(2*math.Pi*(max(variance, 0)+coarseVariance))
		dx, dy := gradient(coarse, x, y)
		reach := min(3+2*math.Sqrt(max(variance, 0)), edgeMargin-1) / steepest
		u, v := int(math.Round(dx*reach)), int(math.Round(dy*reach))
		return variance, float64(fine.At(0, x+u, y+v)-fine.At(0, x-u, y-v)) > 0.9*height
	})
	if len(variances) < 3 {
		return 0
	}
	// The sharpest edges, since much of a good photo is out of focus on purpose.
	variance := rank.Quantile(variances, sharpestShare)
	if variance < sharpVariance {
		return 0
	}
	// Choosing the sharpest understates a known blur's variance by about this much.
	sigma, bound := min(math.Sqrt(variance+min(variance, 0.4)), mostBlur), s.softest()
	if bound < sigma/2 { // Soft edges among fine detail are the scene's own: a cheek beside eyelashes.
		return 0
	}
	return min(sigma, bound)
}

func gradient(p *raster.Planes, x, y int) (across, down float64) {
	return float64(p.At(0, x+1, y)-p.At(0, x-1, y)) / 2, float64(p.At(0, x, y+1)-p.At(0, x, y-1)) / 2
}

func slope(p *raster.Planes, x, y int) float64 {
	across, down := gradient(p, x, y)
	return math.Sqrt(across*across + down*down)
}
