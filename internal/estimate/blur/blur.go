package blur

import (
	"flowrestore/internal/numeric/kernel"
	"flowrestore/internal/picture/raster"
)

// Kind is a kind of blur, or a reason why none is named.
type Kind int

// Soft, Defocus and Motion are told by numbers, and Shake by its taps.
const (
	Sharp  Kind = iota // there is no blur
	Unsure             // there may be, but no estimate can be trusted
	Soft
	Defocus
	Motion
	Shake
)

// Blur describes one.
type Blur struct {
	Kind  Kind
	Size  float64 // in pixels: a Gaussian's sigma, a disc's radius or a line's length
	Angle float64 // a line's, in degrees
	Taps  *raster.Planes
	// Confidence is the chance that undoing it helps, if it was found and not given.
	Confidence float64
}

// Kernel returns a new picture of one point of light under the blur.
func (b Blur) Kernel() *raster.Planes {
	switch b.Kind {
	case Soft:
		return kernel.Gaussian(b.Size)
	case Defocus:
		return kernel.Disc(b.Size)
	case Motion:
		return kernel.Line(b.Size, b.Angle)
	case Shake:
		return b.Taps.Clone()
	}
	return dot()
}
