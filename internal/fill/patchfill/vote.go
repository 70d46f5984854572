package patchfill

import (
	"image"
	"math"

	"flowrestore/internal/numeric/parallel"
)

// vote sets each hole pixel, and each slope that touches one, from the patches that cover it.
func (l *level) vote(sharp bool) {
	parallel.For(l.threads, l.height, func(y int) {
		sums, below := make([]float32, l.voted+2*l.colours), min(y+1, l.height-1)
		for x := range l.width {
			i := y*l.width + x
			if !l.hole[i] && !l.hole[y*l.width+min(x+1, l.width-1)] && !l.hole[below*l.width+x] {
				continue
			}
			l.weightedMean(sums, x, y, sharp)
			copy(l.slopes[2*l.colours*i:], sums[l.voted:])
			if l.hole[i] {
				copy(l.pix[i*l.channels:], sums[:l.voted])
			}
		}
	})
}

// weightedMean gives a pixel's voted channels and then its slopes. The better matches count for more.
func (l *level) weightedMean(mean []float32, x, y int, sharp bool) {
	covering := image.Rect(x-radius, y-radius, x+radius+1, y+radius+1).Intersect(image.Rect(0, 0, l.width, l.height).Inset(radius))
	least := float32(math.MaxFloat32)
	for v := covering.Min.Y; v < covering.Max.Y; v++ {
		for centre := v*l.width + covering.Min.X; centre < v*l.width+covering.Max.X; centre++ {
			if l.nearest[centre] >= 0 {
				least = min(least, l.distance[centre])
			}
		}
	}
	clear(mean)
	i, slopes, total := y*l.width+x, mean[l.voted:], float32(0)
	for v := covering.Min.Y; v < covering.Max.Y; v++ {
		for centre := v*l.width + covering.Min.X; centre < v*l.width+covering.Max.X; centre++ {
			if l.nearest[centre] < 0 {
				continue
			}
			weight := (least + 1e-6) / (l.distance[centre] + 1e-6)
			if sharp {
				weight = float32(math.Pow(float64(weight), 24))
			}
			weight *= l.trust[centre] / l.trust[i]
			from := int(l.nearest[centre]) + i - centre
			for c, sample := range l.pix[from*l.channels:][:l.voted] {
				mean[c] += weight * sample
			}
			for c, slope := range l.slopes[from*len(slopes):][:len(slopes)] {
				slopes[c] += weight * slope
			}
			total += weight
		}
	}
	for c := range mean {
		mean[c] /= total
	}
}
