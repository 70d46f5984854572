package pixels

import (
	"image"
	"unsafe"

	"flowrestore/internal/fault"
)

// Bounds returns the image's rectangle, which starts at (0, 0).
func Bounds(m *Image) image.Rectangle { return image.Rect(0, 0, m.Width, m.Height) }

// View returns part of an image, sharing its pixels.
func View(m *Image, r image.Rectangle) *Image {
	stride := max(m.Stride, m.Width*PixelBytes(m))
	return &Image{m.Pix[r.Min.Y*stride+r.Min.X*PixelBytes(m):], r.Dx(), r.Dy(), m.Channels, m.Sample, stride}
}

// Span checks an image's description, and returns how many bytes of Pix it covers.
func Span(what string, m *Image) (int, error) {
	if err := CheckSize(what, m.Width, m.Height); err != nil {
		return 0, err
	}
	if m.Channels < 1 || m.Channels > 4 {
		return 0, fault.New(fault.ErrArgument, "%s has %d channels, but must have 1 to 4", what, m.Channels)
	}
	if m.Sample < U8 || m.Sample > F32 {
		return 0, fault.New(fault.ErrArgument, "%s has sample type %d, but must have 0 (u8), 1 (u16) or 2 (f32)", what, m.Sample)
	}
	const longestStride = 1 << 30
	row := m.Width * PixelBytes(m)
	if m.Stride != 0 && (m.Stride < row || m.Stride > longestStride) {
		return 0, fault.New(fault.ErrArgument, "%s has a row stride of %d bytes, but must have 0 (packed) or %d to %d",
			what, m.Stride, row, longestStride)
	}
	return (m.Height-1)*max(m.Stride, row) + row, nil
}

// Check refuses an image that is missing, badly described or short of pixels.
func Check(what string, m *Image) error {
	if m == nil {
		return fault.New(fault.ErrArgument, "%s is missing", what)
	}
	span, err := Span(what, m)
	if err == nil && len(m.Pix) < span {
		return fault.New(fault.ErrArgument, "%s has %d bytes of pixels, but needs %d", what, len(m.Pix), span)
	}
	return err
}

// Overlap reports whether two checked images may share memory.
func Overlap(a, b *Image) bool {
	reaches := func(a, b *Image) bool {
		last := Row(a, a.Height-1)
		return uintptr(unsafe.Pointer(&last[len(last)-1])) >= uintptr(unsafe.Pointer(&b.Pix[0]))
	}
	return reaches(a, b) && reaches(b, a)
}
