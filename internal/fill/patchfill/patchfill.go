// Package patchfill fills wide holes with patches from around them, coarse to fine. It follows
// Wexler et al. (2007), with PatchMatch (Barnes et al. 2009) and the texture features of Newson
// et al. (2014), without which smooth patches win everywhere. The patches are joined by their slopes, and
// none is taken from a distinct object.
package patchfill

import (
	"context"
	"image"
	"slices"

	"flowrestore/internal/picture/raster"
)

const (
	radius = 3 // of a patch
	// The coarsest level is the one at which the hole is about this many pixels deep.
	coarsestDepth = 4
	// The guide counts for this much against colour. On training photos 1 was 0.7 dB nearer the truth than 0.4, but looked smudged.
	guideWeight = 0.5
)

// Fill is a filled image, twice over: as the mean of the patches that cover each pixel, with the guide's
// coarse scales, which is the safer guess; and as the best of them, which keeps all the texture.
type Fill struct{ Soft, Sharp *raster.Planes }

// Run fills the pixels where known is 0. It returns nil if there is no whole patch to copy.
func Run(ctx context.Context, colour, known *raster.Planes, guide Guide, seed uint64) (*Fill, error) {
	levels := pyramid(colour, known, guide.over(colour, guide.Planes))
	if len(levels) == 0 {
		return nil, nil
	}
	var coarser *level
	reach := float32(guideReach * guide.Reduction)
	for depth, l := range slices.Backward(levels) {
		l.seed = raster.Hash(seed + uint64(depth))
		l.start(coarser)
		rounds := min(4+3*depth, 8)
		if coarser == nil {
			rounds = 12
		}
		for round := range rounds {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			l.match(round)
			l.vote(false)
			// Once the tones meet, the next round can match what lies between them. At full size that gains little for its time.
			if depth > 0 {
				l.blend(reach / float32(int(1)<<depth))
			}
		}
		coarser = l
	}
	coarser.blend(reach)
	fill := &Fill{Soft: guide.followed(coarser.planes(colour), known)}
	coarser.vote(true)
	coarser.blend(reach)
	fill.Sharp = coarser.planes(colour)
	return fill, nil
}

// pyramid returns the levels that have a patch to copy, finest first.
func pyramid(colour, known, guide *raster.Planes) (levels []*level) {
	image, shunned := withFeatures(colour, known, guide), dilated(distinct(colour, known), radius)
	for {
		l := newLevel(image, known, shunned, colour.Channels)
		if len(l.sources) == 0 {
			return levels
		}
		if levels = append(levels, l); !hasDepth(known, coarsestDepth) {
			return levels
		}
		image, known, shunned = image.Shrink(2), whollyKnown(known.Shrink(2)), shunned.Shrink(2)
	}
}

// hasDepth reports whether some pixel is further than depth from every known one.
func hasDepth(known *raster.Planes, depth int) bool {
	return slices.Contains(dilated(known, depth).Pix, 0)
}

// withFeatures starts the hole as the guide has it. It adds the local mean of the absolute slope, across and down, and then the guide.
func withFeatures(colour, known, guide *raster.Planes) *raster.Planes {
	const spreadLevels = 10
	const weight = 4 // against colour; at 1.5, smooth patches crept into textured holes
	out := raster.New(colour.Rect, 2*colour.Channels+2, colour.Threads)
	out.Slice(0, colour.Channels).Paste(colour.Clone().Mix(1, -1, guide).Multiply(known).Mix(1, 1, guide))
	out.Slice(colour.Channels+2, out.Channels).Paste(guide).Scale(guideWeight)
	for axis, step := range []image.Point{{1, 0}, {0, 1}} {
		slopes, valid := known.Like(), known.Like()
		slopes.EachRow(func(_, y int, row []float32) {
			for x := slopes.Rect.Min.X; x < slopes.Rect.Max.X-step.X && y < slopes.Rect.Max.Y-step.Y; x++ {
				c := colour.Channels / 2 // green, or grey
				difference := colour.At(c, x+step.X, y+step.Y) - colour.At(c, x, y)
				row[x-slopes.Rect.Min.X] = weight * min(max(difference, -difference), 0.25)
				valid.Set(0, x, y, known.At(0, x, y)*known.At(0, x+step.X, y+step.Y))
			}
		})
		feature := slopes.Spread(valid, spreadLevels).Smooth(0.2, 0.2, 0.2)
		out.Slice(colour.Channels+axis, colour.Channels+axis+1).Paste(feature)
	}
	return out
}
