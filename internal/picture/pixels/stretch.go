package pixels

import (
	"image"
	"slices"

	"flowrestore/internal/picture/raster"
)

const (
	narrowSpan = 0.4 // in [-1, 1] units: a fifth of the range. The network has seen little that is flatter.
	// A stretched picture spans this much, which leaves room for its outliers.
	stretchedSpan = 1.7
	outliers      = 0.001 // the share of samples at each end, such as stars, that do not count
	mostGain      = 257   // makes a 16-bit step as large as an 8-bit one
	headroom      = 1.3   // outliers are cut off here, and put back afterwards
	spanRows      = 128
)

// Stretch gives the contrast of an ordinary photo to deep pixels that use little of their range,
// such as a dim 16-bit frame. The zero value changes nothing.
type Stretch struct{ gain, offset float32 }

// StretchOf looks at a source that has no Stretch yet.
func StretchOf(s *Source) Stretch {
	if s.Image.Sample == U8 {
		return Stretch{}
	}
	var samples []float32
	width, height := s.Image.Width, s.Image.Height
	for y := 0; y < height; y += (height + spanRows - 1) / spanRows {
		colour, known := s.Raw(image.Rect(0, y, width, y+1))
		for x := y % (width/spanRows + 1); x < width; x += width/spanRows + 1 {
			for c := range colour.Channels * int(known.Pix[x]) {
				samples = append(samples, colour.At(c, x, y))
			}
		}
	}
	if len(samples) == 0 {
		return Stretch{}
	}
	slices.Sort(samples)
	cut := int(outliers * float64(len(samples)))
	low, high := samples[cut], samples[len(samples)-1-cut]
	if low == high || high-low >= narrowSpan {
		return Stretch{}
	}
	gain := min(stretchedSpan/(high-low), mostGain)
	// Black stays black if it is near, since noise is clipped there.
	lowest := float32(-stretchedSpan / 2)
	if low >= -1 {
		lowest = min((low+1)*gain-1, lowest)
	}
	return Stretch{gain, lowest - gain*low}
}

// Gain returns how many times larger differences become.
func (s Stretch) Gain() float64 { return float64(max(s.gain, 1)) }

func (s Stretch) apply(p *raster.Planes) {
	p.Map(func(v float32) float32 { return min(max(s.gain*v+s.offset, -headroom), headroom) })
}

// Undo takes restored planes back to the image's own range, and returns them.
func (s Stretch) Undo(p *raster.Planes) *raster.Planes {
	return p.Map(func(v float32) float32 { return (v - s.offset) / s.gain })
}

// CutOff returns what the source's Stretch cuts off the pixels in r, in the image's own range.
func (s *Source) CutOff(r image.Rectangle) *raster.Planes {
	plain := *s
	plain.Stretch, plain.Banding = Stretch{}, Banding{}
	low, high := (-headroom-s.Stretch.offset)/s.Stretch.gain, (headroom-s.Stretch.offset)/s.Stretch.gain
	return plain.Read(r).Map(func(v float32) float32 { return v - min(max(v, low), high) })
}
