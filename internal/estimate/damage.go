package estimate

import (
	"cmp"
	"context"
	"image"
	"math"
	"slices"

	"flowrestore/internal/network"
	"flowrestore/internal/numeric/resample"
	"flowrestore/internal/picture/grain"
	"flowrestore/internal/picture/raster"
)

// The damage estimator is a small network. These are its outputs: logarithms
// of how bad each fault is, then the log odds that the photo has each.
const (
	softnessAt = 2*grain.Octaves + iota
	compressionAt
	noisyAt
	softAt
	compressedAt
	outputCount
)

const (
	candidateCount, patchCount = 1000, 96
	// A picture with fewer pixels than this shows too little, and its odds are lowered.
	fewPixels = 64 * 64
)

type prediction [outputCount]float32

// predict reads a photo, reduced by a whole factor. It returns nil if there is nothing to read.
func predict(ctx context.Context, estimator network.Network, source view, reduction int) (*prediction, error) {
	side := estimator.Width
	patches := choosePatches(source, side, side, reduction)
	if len(patches) == 0 && reduction == 1 {
		patches = choosePatches(source, side/2, side, 1)
	}
	if len(patches) == 0 {
		return nil, nil
	}
	var g prediction
	err := estimator.Run(ctx, []network.Tensor{{Name: "reading", Data: g[:], Shape: []int{1, len(g)}}},
		[]network.Tensor{{Name: "patches", Data: patches, Shape: []int{1, len(patches) / (3 * side * side), 3, side, side}}})
	if err != nil {
		return nil, err
	}
	doubt := max(math.Log(fewPixels*float64(reduction*reduction)/float64(raster.Area(source.area))), 0)
	for i := noisyAt; i < outputCount; i++ {
		g[i] -= float32(doubt)
	}
	return &g, nil
}

// choosePatches does as the trainer does: most from among the flattest, which show the noise,
// and the busiest, which show the blur. They come one after another, in RGB, mirrored out to the padded side.
func choosePatches(source view, side, padded, reduction int) (samples []float32) {
	type candidate struct {
		rect     image.Rectangle
		busyness float32
	}
	all := survey(source, side*reduction, 8*reduction, candidateCount/(reduction*reduction), func(patch *raster.Planes) (candidate, bool) {
		c := candidate{patch.Rect, busyness(patch, 2*reduction)}
		return c, c.busyness > 0 // A plain border says nothing of the photo in it.
	})
	slices.SortStableFunc(all, func(a, b candidate) int { return cmp.Compare(a.busyness, b.busyness) })
	count := min(patchCount/reduction, 4*len(all))
	for i := range count {
		rank := (1 - math.Cos(math.Pi*(float64(i)+0.5)/float64(count))) / 2
		patch := source.Read(all[int(rank*float64(len(all)))].rect)
		if reduction > 1 {
			patch = resample.Reduce(patch, reduction)
		}
		if patch = patch.Mirrored(image.Rect(0, 0, padded, padded).Add(patch.Rect.Min)); patch.Channels == 1 {
			patch = patch.Repeat(3)
		}
		samples = append(samples, patch.Pix...)
	}
	return samples
}

// busyness sums the differences between samples that lie `step` apart.
func busyness(patch *raster.Planes, step int) (sum float32) {
	side := patch.Rect.Dx()
	for c := range patch.Channels {
		plane := patch.Plane(c)
		for y := step; y < side; y += step {
			for i := y*side + step; i < (y+1)*side; i += step {
				across, down := plane[i]-plane[i-step], plane[i]-plane[i-step*side]
				sum += max(across, -across) + max(down, -down)
			}
		}
	}
	return sum
}

// bands returns the noise, if there is any. A grey photo was shown as RGB, which has √3 times the luma.
func (g *prediction) bands(channels int) (b grain.Bands) {
	for i := range grain.Octaves {
		if b.Luma[i] = g.size(i); channels == 3 {
			b.Chroma[i] = g.size(grain.Octaves + i)
		}
	}
	return b.Times(math.Sqrt(float64(channels) / 3))
}

func (g *prediction) size(output int) float64 { return math.Exp(float64(g[output])) }

// softness takes away that of a sharp photo, which the trainer adds.
func (g *prediction) softness() float64 {
	const sharpest = 0.5
	whole := g.size(softnessAt)
	return math.Sqrt(max(whole*whole-sharpest*sharpest, 0))
}

// chance turns log odds into a probability. On the held-out photos the network was this much too sure of itself.
func (g *prediction) chance(output int) float64 {
	const overconfidence = 1.25
	return 1 / (1 + math.Exp(-float64(g[output])/overconfidence))
}
