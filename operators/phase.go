package operators

import (
	"context"
	"image"
	"math"

	"flowrestore/internal/numeric/fft"
	"flowrestore/internal/picture/raster"
)

// Oversampling is how many times larger, along each side, the zero-padded image is.
const Oversampling = 2

// Phase observes, for each channel, only the magnitudes of the orthonormal Fourier transform of
// the zero-padded image, black being zero. It is not safe for concurrent use.
type Phase struct {
	magnitudes *raster.Planes // zero frequency first
	frame      image.Rectangle
	plan       *fft.Plan
	seed       uint64
	cancelled  func() error
}

// NewPhase prepares to retrieve an image from magnitudes. The seed picks the first guess,
// and cancelling ctx cuts short the search for it.
func NewPhase(ctx context.Context, magnitudes *raster.Planes, seed uint64) *Phase {
	r := magnitudes.Rect
	return &Phase{magnitudes, raster.Reduce(r, Oversampling), fft.NewPlan(r.Dx(), r.Dy(), magnitudes.Threads), seed, ctx.Err}
}

// Magnitudes is the forward model. x starts at (0, 0).
func Magnitudes(x *raster.Planes) *raster.Planes {
	p := NewPhase(context.Background(), raster.New(raster.Enlarge(x.Rect, Oversampling), x.Channels, x.Threads), 0)
	padded := p.pad(x)
	for c := range x.Channels {
		field := p.spectrum(padded.Plane(c))
		for i := range field.Re {
			p.magnitudes.Plane(c)[i] = float32(math.Hypot(float64(field.Re[i]), float64(field.Im[i])) / math.Sqrt(float64(len(field.Re))))
		}
	}
	return p.magnitudes
}

// Gradient returns that of the squared difference in magnitudes.
func (p *Phase) Gradient(x *raster.Planes) *raster.Planes { return p.Step(x, 0).Mix(-2, 2, x) }

// Step gives z the observed magnitudes, and crops the result to the frame.
func (p *Phase) Step(z *raster.Planes, _ float64) *raster.Planes {
	padded := p.pad(z)
	for c := range z.Channels {
		p.impose(padded.Plane(c), c)
	}
	return padded.Window(p.frame).Map(func(v float32) float32 { return v - 1 })
}

// Start runs Fienup's hybrid input-output iteration. Each channel goes on from the one before,
// so that all settle on the same of the two solutions: the image, or it turned by 180 degrees.
func (p *Phase) Start() *raster.Planes {
	const firstRounds, laterRounds, feedback = 600, 150, 0.9
	start := raster.New(p.frame, p.magnitudes.Channels, p.magnitudes.Threads)
	input := p.pad(start.Slice(0, 1).Like().AddNoise(0.3, p.seed, -1))
	output, rounds := input.Like(), firstRounds
	for c := range start.Channels {
		for round := 0; round < rounds && p.cancelled() == nil; round++ {
			copy(output.Pix, input.Pix)
			p.impose(output.Pix, c)
			input.EachRow(func(_, y int, row []float32) {
				for x, v := range output.Row(0, y) {
					if v >= 0 && image.Pt(x, y).In(p.frame) {
						row[x] = v
					} else {
						row[x] -= feedback * v
					}
				}
			})
		}
		start.Slice(c, c+1).Paste(output)
		rounds = laterRounds
	}
	return start.Map(func(v float32) float32 { return v - 1 })
}

func (p *Phase) pad(x *raster.Planes) *raster.Planes {
	return x.Clone().Map(func(v float32) float32 { return v + 1 }).Window(p.magnitudes.Rect)
}

// spectrum transforms a plane, which becomes the result's real part.
func (p *Phase) spectrum(plane []float32) fft.Field {
	field := fft.Field{Re: plane, Im: make([]float32, len(plane))}
	p.plan.Forward(field)
	return field
}

// impose gives a padded plane the magnitudes of channel c, keeping its phases.
func (p *Phase) impose(plane []float32, c int) {
	field, scale := p.spectrum(plane), float32(1/math.Sqrt(float64(len(plane))))
	for i, magnitude := range p.magnitudes.Plane(c) {
		gain := scale * magnitude / (float32(math.Sqrt(float64(field.Re[i]*field.Re[i]+field.Im[i]*field.Im[i]))) + 1e-12)
		field.Re[i] *= gain
		field.Im[i] *= gain
	}
	p.plan.Backward(field)
}
