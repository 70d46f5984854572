package faces

import (
	"image"
	"math"
	"math/cmplx"

	"flowrestore/internal/numeric/resample"
	"flowrestore/internal/picture/raster"
)

// region gives a weight to each of a face's own points. It is 0 beyond reach.
type region func(at complex128) float64

const reach = 1.5 // from a face's middle along each axis, in distances between its eyes

// ramp rises smoothly from 0 at one value to 1 at another.
func ramp(v, from, to float64) float64 {
	v = min(max((v-from)/(to-from), 0), 1)
	return v * v * (3 - 2*v)
}

// head is the face, with its ears and some of its hair.
func head(at complex128) float64 {
	across, down := real(at)*real(at), imag(at)*imag(at)
	return ramp(math.Sqrt(math.Sqrt(across*across+down*down)), reach-0.02, 1.22)
}

// oval fades over the outer third of its radii, which are given as x + iy.
func oval(at, middle, radii complex128) float64 {
	return ramp(cmplx.Abs(complex(real(at-middle)/real(radii), imag(at-middle)/imag(radii))), 1, 0.67)
}

// features is the face alone.
func features(at complex128) float64 { return oval(at, 0, 1.3+reach*1i) }

// skin is that, without the eyes, their brows and the mouth.
func skin(at complex128) float64 {
	const eye, mouth = 0.45 + 0.36i, 0.55 + 0.25i
	at = complex(math.Abs(real(at)), imag(at))
	return features(at) * (1 - oval(at, template[1]-0.08i, eye)) * (1 - oval(at, template[2], mouth))
}

// in returns a region's weights in some pixels, which a warp takes to the face's own points.
func (weight region) in(r image.Rectangle, warp resample.Similarity) *raster.Planes {
	p := raster.New(r, 1, 1)
	p.EachRow(func(_, y int, row []float32) {
		for i := range row {
			row[i] = float32(weight(warp.At(complex(float64(r.Min.X+i)+0.5, float64(y)+0.5))))
		}
	})
	return p
}

func (s square) weights(of region) *raster.Planes { return of.in(s.rect(), s.toFrame()) }

// Bounds returns the pixels of the picture that the face's weights can reach.
func (f Frame) Bounds() image.Rectangle {
	all := square{side: 1, span: 2 * reach}
	return all.in(f).Bounds(all.rect())
}

// Skin returns how far each pixel of a window is bare skin, as far as its place in the face can tell.
func (f Frame) Skin(window image.Rectangle) *raster.Planes {
	return region(skin).in(window, f.Inverse())
}

// blend puts an upright face into x, by its weights. The warp takes its pixels to x's.
func blend(x, face, weights *raster.Planes, warp resample.Similarity) {
	r := warp.Bounds(face.Rect).Intersect(x.Rect)
	old := x.Window(r)
	x.Paste(old.Mix(1, 1, resample.Warp(face, r, warp.Inverse()).Mix(1, -1, old).Multiply(warpedWeights(weights, r, warp))))
}

// warpedWeights are 0 beyond the square.
func warpedWeights(weights *raster.Planes, r image.Rectangle, warp resample.Similarity) *raster.Planes {
	back := warp.Inverse()
	return resample.Warp(weights.Window(back.Source(r)), r, back).Map(func(v float32) float32 { return min(max(v, 0), 1) })
}
