package pixels

import (
	"image"
	"slices"

	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/raster"
)

// Unknown colour is replaced by visible colour from up to 2^spreadLevels pixels away.
const spreadLevels = 5

// Source reads windows of an image as planes. It is safe for concurrent use.
type Source struct {
	Image    *Image
	Mask     *Image // if not nil, the pixels that it marks are treated as unknown
	Linear   bool
	Channels int // of the planes: 1 if every known pixel is grey, however it is stored
	Threads  int
	Stretch  Stretch // of all that is read
	Banding  Banding // is taken out of it, after that
}

// NewSource looks at an image, to see if it is grey.
func NewSource(m, mask *Image, linear bool, threads int) *Source {
	s := &Source{Image: m, Mask: mask, Linear: linear, Channels: Colours(m), Threads: threads}
	if s.Channels == 3 && s.allGrey() {
		s.Channels = 1
	}
	return s
}

func (s *Source) allGrey() bool {
	line, known := make([]float32, s.Image.Width*s.Image.Channels), make([]float32, s.Image.Width)
	for y := range s.Image.Height {
		s.load(line, known, 0, y)
		for x, weight := range known {
			if p := line[x*s.Image.Channels:]; weight > 0 && (p[0] != p[1] || p[1] != p[2]) {
				return false
			}
		}
	}
	return true
}

// Bounds returns the image's rectangle.
func (s *Source) Bounds() image.Rectangle { return Bounds(s.Image) }

func (s *Source) load(line, known []float32, x, y int) {
	m := s.Image
	Load(line, m, x, y)
	clear(known)
	if s.Mask != nil {
		LoadGrey(known, s.Mask, x, y)
	}
	for i, marked := range known {
		known[i] = 1
		if marked >= 0.5 || HasAlpha(m) && !(line[(i+1)*m.Channels-1] > 0) {
			known[i] = 0
		}
	}
	if m.Sample == F32 {
		for i, v := range line {
			if v-v != 0 {
				known[i/m.Channels] = 0
			}
		}
	}
}

// Raw returns the colours in r, and a plane that is 1 where they are known. Where a pixel is
// transparent, masked or not finite, both are 0.
func (s *Source) Raw(r image.Rectangle) (colour, known *raster.Planes) {
	colour, known = raster.New(r, s.Channels, s.Threads), raster.New(r, 1, s.Threads)
	n := s.Image.Channels
	colour.EachY(func(y int) {
		weights := known.Row(0, y)
		if s.Mask == nil && isPlain(s.Image, s.Linear) {
			for c := range s.Channels {
				readPlain(colour.Row(c, y), Row(s.Image, y)[r.Min.X*n+c:], n)
			}
			for i := range weights {
				weights[i] = 1
			}
			return
		}
		line := make([]float32, r.Dx()*n)
		s.load(line, weights, r.Min.X, y)
		for c := range s.Channels {
			row := colour.Row(c, y)
			for i, weight := range weights {
				if weight > 0 {
					row[i] = encode(line[i*n+c], s.Linear)
				}
			}
		}
	})
	if s.Stretch.Gain() > 1 {
		s.Stretch.apply(colour)
		colour.Multiply(known)
	}
	if !s.Banding.IsNone() {
		s.Banding.remove(colour)
		colour.Multiply(known)
	}
	return colour, known
}

// Read returns the colours in r. Unknown ones are interpolated, so that they cannot bleed.
func (s *Source) Read(r image.Rectangle) *raster.Planes {
	colour, known := s.Raw(r)
	if slices.Contains(known.Pix, 0) {
		return colour.Spread(known, spreadLevels)
	}
	return colour
}

// Alpha returns the alpha in r, from 0 to 1, of an image that has it.
func Alpha(m *Image, r image.Rectangle, threads int) *raster.Planes {
	alpha := raster.New(r, 1, threads)
	alpha.EachRow(func(_, y int, row []float32) {
		line := make([]float32, len(row)*m.Channels)
		Load(line, m, r.Min.X, y)
		for i := range row {
			row[i] = unit(line[(i+1)*m.Channels-1])
		}
	})
	return alpha
}

// Grey returns the part r of a mask, map or kernel, as LoadGrey reads it.
func Grey(m *Image, r image.Rectangle, threads int) *raster.Planes {
	grey := raster.New(r, 1, threads)
	grey.EachRow(func(_, y int, row []float32) { LoadGrey(row, m, r.Min.X, y) })
	return grey
}

// LoadGrey reads luma times alpha, from (x, y) onwards. What is not finite reads as 0.
func LoadGrey(dst []float32, m *Image, x, y int) {
	line, luma := dst, &jfif.ToYCbCr[0]
	if m.Channels > 1 {
		line = make([]float32, len(dst)*m.Channels)
	}
	Load(line, m, x, y)
	for i := range dst {
		p := line[i*m.Channels:]
		v := p[0]
		if m.Channels >= 3 {
			v += luma[1]*(p[1]-v) + luma[2]*(p[2]-v)
		}
		if HasAlpha(m) {
			v *= p[m.Channels-1]
		}
		if v-v != 0 {
			v = 0
		}
		dst[i] = v
	}
}
