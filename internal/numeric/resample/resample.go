// Package resample resizes planes bicubically, with pixel centres aligned, as Pillow does it.
package resample

import (
	"image"
	"math"

	"flowrestore/internal/numeric/vector"
	"flowrestore/internal/picture/raster"
)

// Taps are the weights of consecutive samples.
type Taps struct {
	First   int
	Weights []float32
}

// Bicubic resamples `from` samples to `to` with Keys' kernel (a = -0.5), widened when reducing.
func Bicubic(from, to int) []Taps { return between(float64(from)/float64(to), 0, from, 0, to) }

// between makes the taps of results [first, end) from samples [low, high), which lie 1/ratio results apart.
func between(ratio float64, low, high, first, end int) []Taps {
	width := max(ratio, 1)
	all := make([]Taps, end-first)
	for i := range all {
		centre := (float64(first+i) + 0.5) * ratio
		from, to := max(int(math.Floor(centre-2*width+0.5)), low), min(int(math.Floor(centre+2*width+0.5)), high)
		weights := make([]float32, to-from)
		var sum float32
		for j := range weights {
			weights[j] = cubic((float64(from+j)+0.5-centre)/width, keys)
			sum += weights[j]
		}
		for j := range weights {
			weights[j] /= sum
		}
		all[i] = Taps{from - low, weights}
	}
	return all
}

// Sizes resizes a whole image from one size to another, a window at a time.
type Sizes struct{ From, To image.Point }

// Source returns the part of the image that a window of the result depends on.
func (s Sizes) Source(window image.Rectangle) image.Rectangle {
	if s.From == s.To {
		return window
	}
	back := func(p image.Point) image.Point {
		return image.Pt(p.X*s.From.X/s.To.X, p.Y*s.From.Y/s.To.Y)
	}
	reach := 1 + 2*(1+max(s.From.X/s.To.X, s.From.Y/s.To.Y))
	return image.Rectangle{back(window.Min), back(window.Max)}.Inset(-reach).Intersect(image.Rectangle{Max: s.From})
}

// Window returns a window of the result, given planes that cover its Source. It may return p.
func (s Sizes) Window(p *raster.Planes, window image.Rectangle) *raster.Planes {
	if s.From == s.To && p.Rect == window {
		return p
	}
	return scaled(p, float64(s.From.X)/float64(s.To.X), float64(s.From.Y)/float64(s.To.Y), window)
}

// Enlarge interpolates by a whole factor.
func Enlarge(p *raster.Planes, factor int) *raster.Planes {
	return scaled(p, 1/float64(factor), 1/float64(factor), raster.Enlarge(p.Rect, factor))
}

// Reduce makes planes smaller by a whole factor, on the whole image's grid.
func Reduce(p *raster.Planes, factor int) *raster.Planes {
	whole := p.Mirrored(raster.Align(p.Rect, factor))
	return scaled(whole, float64(factor), float64(factor), raster.Reduce(p.Rect, factor))
}

func scaled(p *raster.Planes, across, down float64, r image.Rectangle) *raster.Planes {
	return Apply(p, r, between(across, p.Rect.Min.X, p.Rect.Max.X, r.Min.X, r.Max.X), between(down, p.Rect.Min.Y, p.Rect.Max.Y, r.Min.Y, r.Max.Y))
}

// Apply gives the rectangle r from taps for each of its columns and rows.
func Apply(p *raster.Planes, r image.Rectangle, across, down []Taps) *raster.Planes {
	return Add(raster.New(r, p.Channels, p.Threads), p, across, down)
}

// Add adds to dst what Apply would give, and returns dst. Work along a row is the slower kind, so it is done
// where there are fewer rows.
func Add(dst, p *raster.Planes, across, down []Taps) *raster.Planes {
	dots := vector.NewDots(len(across), func(i int) (int, []float32) { return across[i].First, across[i].Weights })
	width, lineLength := p.Rect.Dx(), max(p.Rect.Dx(), dots.Reach())
	if dst.Rect.Dy() < p.Rect.Dy() {
		dst.EachRange(func(top, bottom int) {
			line, sums := make([]float32, lineLength), make([]float32, len(across))
			for c := range p.Channels {
				for y := top; y < bottom; y++ {
					taps := down[y-dst.Rect.Min.Y]
					clear(line)
					vector.AddRows(line[:width], taps.Weights, p.Plane(c)[taps.First*width:], width)
					dots.Apply(sums, line)
					vector.Mix(dst.Row(c, y), 1, 1, sums)
				}
			}
		})
		return dst
	}
	wide := raster.New(image.Rect(0, p.Rect.Min.Y, len(across), p.Rect.Max.Y), 1, p.Threads)
	for c := range p.Channels {
		wide.EachRange(func(top, bottom int) {
			line := make([]float32, lineLength)
			for y := top; y < bottom; y++ {
				copy(line, p.Row(c, y))
				dots.Apply(wide.Row(0, y), line)
			}
		})
		dst.EachY(func(y int) {
			taps := down[y-dst.Rect.Min.Y]
			vector.AddRows(dst.Row(c, y), taps.Weights, wide.Pix[taps.First*len(across):], len(across))
		})
	}
	return dst
}

// keys is the usual slope of a cubic.
const keys = -0.5

// cubic is Keys' kernel, whose slope at 1 is a.
func cubic(x, a float64) float32 {
	switch x = math.Abs(x); {
	case x < 1:
		return float32(((a+2)*x-(a+3))*x*x + 1)
	case x < 2:
		return float32(a * (((x-5)*x+8)*x - 4))
	}
	return 0
}
