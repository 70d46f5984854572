// Package kernel makes point spread functions. Each sums to 1, and its Rect holds offsets from
// its centre.
package kernel

import (
	"image"
	"math"
	"math/rand/v2"

	"flowrestore/internal/picture/raster"
)

func square(radius int) *raster.Planes {
	return raster.New(image.Rect(-radius, -radius, radius+1, radius+1), 1, 1)
}

func sampled(radius int, f func(x, y float64) float64) *raster.Planes {
	k := square(radius)
	k.EachRow(func(_, y int, row []float32) {
		for i := range row {
			row[i] = float32(f(float64(i-radius), float64(y)))
		}
	})
	return Normalised(k)
}

// Gaussian has the given deviation, in pixels.
func Gaussian(sigma float64) *raster.Planes {
	sigma = max(sigma, 0.01)
	return sampled(int(math.Ceil(3.5*sigma)), func(x, y float64) float64 { return math.Exp(-(x*x + y*y) / (2 * sigma * sigma)) })
}

// GaussianTaps is one axis of a Gaussian, from the centre outwards, as Planes.Smooth takes it.
func GaussianTaps(sigma float64, reach int) []float32 {
	taps, sum := make([]float32, reach+1), float32(-1)
	for i := range taps {
		taps[i] = float32(math.Exp(-float64(i*i) / (2 * sigma * sigma)))
		sum += 2 * taps[i]
	}
	for i := range taps {
		taps[i] /= sum
	}
	return taps
}

// Disc is the blur of a lens out of focus.
func Disc(radius float64) *raster.Planes {
	return sampled(int(radius)+1, func(x, y float64) float64 { return min(max(radius+0.5-math.Hypot(x, y), 0), 1) })
}

// Line is straight motion. The angle is in degrees, anticlockwise from horizontal.
func Line(length, angle float64) *raster.Planes {
	sin, cos := math.Sincos(angle * math.Pi / 180)
	return sampled(int(length/2)+2, func(x, y float64) float64 {
		along, across := math.Abs(x*cos-y*sin), math.Abs(x*sin+y*cos)
		return min(max(length/2+0.5-along, 0), 1) * max(1-across, 0)
	})
}

// Shake is a random camera shake that fits in size pixels. Intensity runs from 0, a nearly
// straight path, to 1, the jittery one of the paper's experiments.
func Shake(size int, intensity float64, rng *rand.Rand) *raster.Planes {
	const points = 1000
	var path [points]complex128
	var mean complex128
	heading, bend := 2*math.Pi*rng.Float64(), 0.0
	for i := 1; i < points; i++ {
		bend = 0.98*bend + 0.003*rng.NormFloat64()
		heading += intensity * bend
		if rng.Float64() < 0.004*intensity { // a sudden jerk
			heading += math.Pi * (rng.Float64() + 0.5)
		}
		sin, cos := math.Sincos(heading)
		path[i] = path[i-1] + complex(cos, sin)
		mean += path[i] / points
	}
	reach := 0.0
	for _, p := range path {
		reach = max(reach, math.Abs(real(p-mean)), math.Abs(imag(p-mean)))
	}
	k := square(size/2 + 1)
	for _, p := range path {
		p = (p - mean) * complex(float64((size-1)/2)/reach, 0)
		left, top := math.Floor(real(p)), math.Floor(imag(p))
		for _, corner := range [][2]float64{{left, top}, {left + 1, top}, {left, top + 1}, {left + 1, top + 1}} {
			x, y := int(corner[0]), int(corner[1])
			share := (1 - math.Abs(real(p)-corner[0])) * (1 - math.Abs(imag(p)-corner[1]))
			k.Set(0, x, y, k.At(0, x, y)+float32(share))
		}
	}
	return Normalised(k)
}

// Normalised scales a kernel to sum to 1 and trims its empty margins, keeping it centred.
// It returns nil if nothing in it is above 0.
func Normalised(k *raster.Planes) *raster.Planes {
	var sum float64
	var reach image.Point
	k.Map(func(v float32) float32 { return max(v, 0) })
	for y := k.Rect.Min.Y; y < k.Rect.Max.Y; y++ {
		for i, weight := range k.Row(0, y) {
			if x := k.Rect.Min.X + i; weight > 0 {
				sum += float64(weight)
				reach = image.Pt(max(reach.X, x, -x), max(reach.Y, y, -y))
			}
		}
	}
	if sum == 0 {
		return nil
	}
	return k.Window(image.Rect(-reach.X, -reach.Y, reach.X+1, reach.Y+1)).Scale(float32(1 / sum))
}

// Radius returns how far a kernel reaches from its centre.
func Radius(k *raster.Planes) int { return max(k.Rect.Dx(), k.Rect.Dy()) / 2 }

// Area is the number of pixels that a kernel spreads a point over, were it even.
func Area(k *raster.Planes) float64 {
	var energy float64
	for _, v := range k.Pix {
		energy += float64(v * v)
	}
	return 1 / energy
}

// Span is the longer side of the box around a kernel's taps.
func Span(k *raster.Planes) int {
	var box image.Rectangle
	for i, v := range k.Pix {
		if v > 0 {
			box = box.Union(image.Rect(0, 0, 1, 1).Add(image.Pt(i%k.Rect.Dx(), i/k.Rect.Dx())))
		}
	}
	return max(box.Dx(), box.Dy())
}

// IsRound reports that a kernel looks much the same after a quarter turn, as softness and missed focus do.
func IsRound(k *raster.Planes) bool {
	var shared, own float32
	for y := k.Rect.Min.Y; y < k.Rect.Max.Y; y++ {
		for i, tap := range k.Row(0, y) {
			if own += tap * tap; image.Pt(-y, k.Rect.Min.X+i).In(k.Rect) {
				shared += tap * k.At(0, -y, k.Rect.Min.X+i)
			}
		}
	}
	return shared > 0.9*own
}
