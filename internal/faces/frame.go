// Package faces finds faces, restores each in a frame of its own, and puts it back. It recognises nobody, and stores nothing.
package faces

import (
	"context"
	"image"
	"math"
	"math/cmplx"

	"flowrestore/internal/numeric/resample"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

// Frame takes a face's own points to the picture's. They count from its middle, in distances between its eyes.
type Frame struct{ resample.Similarity }

// landmarks are the two eyes and the mouth.
type landmarks [3]complex128

// template is where they lie in a frame. training/faces/frames.py has the same.
var template = landmarks{-0.5 - 0.38i, 0.5 - 0.38i, 0.7i}

func (l landmarks) mean() complex128 { return (l[0] + l[1] + l[2]) / 3 }

// frame returns the one that brings the template nearest to l.
func (l landmarks) frame() Frame {
	var along, norm complex128
	for i, point := range template {
		point -= template.mean()
		along, norm = along+cmplx.Conj(point)*l[i], norm+cmplx.Conj(point)*point
	}
	return Frame{resample.Similarity{Origin: l.mean() - along/norm*template.mean(), Step: along / norm}}
}

// Eyes returns how many pixels apart they are.
func (f Frame) Eyes() float64 { return cmplx.Abs(f.Step) }

// Middle returns the pixel at about the tip of the nose.
func (f Frame) Middle() image.Point {
	return image.Pt(int(math.Floor(real(f.Origin))), int(math.Floor(imag(f.Origin))))
}

// Scaled returns the frame in a picture that is so many times as large.
func (f Frame) Scaled(zoom float64) Frame { return Frame{f.Then(resample.Scaling(zoom))} }

// isSame reports that two frames hold one face.
func (f Frame) isSame(other Frame) bool {
	return cmplx.Abs(f.Origin-other.Origin) < max(f.Eyes(), other.Eyes())
}

// square is an upright picture of a face.
type square struct {
	side int
	span float64    // that side, in distances between the eyes
	at   complex128 // its middle, in the frame
}

func (s square) rect() image.Rectangle { return image.Rect(0, 0, s.side, s.side) }

// toFrame takes its pixels to the face's own points.
func (s square) toFrame() resample.Similarity {
	return resample.Similarity{Origin: s.at - complex(s.span/2, s.span/2), Step: complex(s.span/float64(s.side), 0)}
}

// in takes its pixels to the picture's.
func (s square) in(f Frame) resample.Similarity { return s.toFrame().Then(f.Similarity) }

// reader returns the colours of some cells of n by n pixels, and the share of each that is known.
type reader func(ctx context.Context, cells image.Rectangle, n int) (colour, known *raster.Planes, err error)

// readerOf reads as much of the cells as is in the picture. Unknown colours are interpolated.
func readerOf(source *pixels.Source) reader {
	return func(ctx context.Context, cells image.Rectangle, n int) (colour, known *raster.Planes, err error) {
		const levels = 8
		colour, known, err = source.Reduced(ctx, raster.Enlarge(cells, n).Intersect(source.Bounds()), n)
		for _, share := range known.Pix {
			if share == 0 {
				return colour.Spread(known.Clone().Map(func(v float32) float32 { return min(1000*v, 1) }), levels), known, err
			}
		}
		return colour, known, err
	}
}

// cut returns a face whose middle is in the picture, and how much of each of its pixels is known.
func (s square) cut(ctx context.Context, read reader, f Frame) (colour, known *raster.Planes, err error) {
	n, warp := 1, s.in(f)
	for 4*float64(n) <= cmplx.Abs(warp.Step) { // Averaging cells is quicker, and harmless well below the result's pixels.
		n *= 2
	}
	warp = warp.Then(resample.Scaling(1 / float64(n)))
	if colour, known, err = read(ctx, warp.Source(s.rect()), n); err != nil {
		return nil, nil, err
	}
	return resample.Warp(colour, s.rect(), warp), resample.Warp(known, s.rect(), warp), nil
}

func asRGB(p *raster.Planes) *raster.Planes {
	if p.Channels == 1 {
		return p.Repeat(3)
	}
	return p
}

// withChannels returns RGB planes as they are, or in grey.
func withChannels(rgb *raster.Planes, channels int) *raster.Planes {
	if channels == 1 {
		return rgb.Weigh(1./3, 1./3, 1./3)
	}
	return rgb
}

// mirrored returns the planes with left and right swapped.
func mirrored(p *raster.Planes) *raster.Planes {
	return p.With(p.Mirrored(p.Rect.Add(image.Pt(p.Rect.Dx(), 0))).Pix)
}
