package blur

import (
	"image"
	"math"
	"slices"

	"flowrestore/internal/numeric/kernel"
	"flowrestore/internal/numeric/vector"
	"flowrestore/internal/picture/raster"
)

func dot() *raster.Planes { return kernel.Gaussian(0) }

// Shares of the brightest tap, and of the heaviest piece. Less of either let in the scene's texture.
const faintTap, speck = 0.05, 0.06

// tidied drops a fitted kernel's faint taps and specks, and centres it.
func tidied(k *raster.Planes) *raster.Planes {
	smooth := k.Smooth(0.5, 0.25)
	faint := faintTap * slices.Max(smooth.Pix)
	for i, v := range smooth.Pix {
		if v < faint {
			k.Pix[i] = 0
		}
	}
	if k = kernel.Normalised(kernel.DropSpecks(k, speck)); k == nil {
		return dot()
	}
	x, y := centre(k)
	k.Rect = k.Rect.Sub(image.Pt(int(math.Round(x)), int(math.Round(y))))
	return kernel.Normalised(k)
}

func centre(k *raster.Planes) (x, y float64) {
	for i, v := range k.Pix {
		x += float64(v) * float64(k.Rect.Min.X+i%k.Rect.Dx())
		y += float64(v) * float64(k.Rect.Min.Y+i/k.Rect.Dx())
	}
	return x, y
}

// likeness is the cosine between two kernels, slightly smoothed, at the best of the nearest shifts.
func likeness(a, b *raster.Planes) float64 {
	r := a.Rect.Union(b.Rect).Inset(-2)
	a, b = a.Window(r).Smooth(0.5, 0.25), b.Window(r).Smooth(0.5, 0.25)
	best := 0.0
	for shift := range 9 {
		moved := a.Window(r.Add(image.Pt(shift%3-1, shift/3-1)))
		moved.Rect = r
		best = max(best, mean(moved.Multiply(b)))
	}
	return best / math.Sqrt(mean(a.Multiply(a))*mean(b.Multiply(b)))
}

// resized resamples by a factor about the origin, with a tent as wide as the coarser pixel.
func resized(p *raster.Planes, by float64) *raster.Planes {
	if by == 1 {
		return p
	}
	for range 2 {
		r, reach := p.Rect, max(1, 1/by)
		out := raster.New(image.Rect(r.Min.X, int(math.Ceil(float64(r.Min.Y)*by)), r.Max.X, int(float64(r.Max.Y-1)*by)+1), 1, 1)
		out.EachRow(func(_, y int, row []float32) {
			at := float64(y) / by
			first := max(int(math.Ceil(at-reach)), r.Min.Y)
			var weights []float32
			var total float32
			for v := first; v < r.Max.Y && float64(v) < at+reach; v++ {
				weights = append(weights, float32(1-math.Abs(float64(v)-at)/reach))
				total += weights[v-first]
			}
			for i := range weights {
				weights[i] /= total
			}
			vector.AddRows(row, weights, p.Pix[(first-r.Min.Y)*r.Dx():], r.Dx())
		})
		p = out.Transposed()
	}
	return p
}
