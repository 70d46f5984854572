// Package pixels describes images as hosts hold them, and converts them to and from the planes
// that the solvers work on.
package pixels

// Sample is the type of one channel of one pixel. The values are those of fr_sample.
type Sample int

// Integer samples use their whole range; floats run from 0 (black) to 1 (white) and may go beyond.
const (
	U8 Sample = iota
	U16
	F32
)

// Bytes returns the size of one sample.
func (s Sample) Bytes() int { return 1 << s }

// Image is interleaved pixels with straight alpha, in the machine's byte order.
type Image struct {
	Pix           []byte
	Width, Height int
	Channels      int // 1 grey, 2 grey and alpha, 3 RGB, 4 RGBA
	Sample        Sample
	Stride        int // bytes from one row to the next; 0 means packed
}

// New allocates a packed, zeroed image.
func New(width, height, channels int, sample Sample) *Image {
	pix := make([]byte, width*height*channels*sample.Bytes())
	return &Image{Pix: pix, Width: width, Height: height, Channels: channels, Sample: sample}
}

// Row returns the bytes of row y, without any padding.
func Row(m *Image, y int) []byte {
	size := m.Width * PixelBytes(m)
	return m.Pix[y*max(m.Stride, size):][:size]
}

// PixelBytes returns the size of one pixel.
func PixelBytes(m *Image) int { return m.Channels * m.Sample.Bytes() }

// HasAlpha reports whether the last channel is alpha.
func HasAlpha(m *Image) bool { return m.Channels%2 == 0 }

// Colours returns the number of channels other than alpha: 1 or 3.
func Colours(m *Image) int { return (m.Channels - 1) | 1 }
