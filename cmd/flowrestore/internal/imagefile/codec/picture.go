// Package codec is what the formats share: the picture that a decoder fills row by row, and the
// conversions between stored samples and pixels.Image.
package codec

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
)

// Picture is a decoder's result. The decoder sets Metadata, calls Allocate, then Puts the pixels
// as they are stored. They land upright, so turning a photo needs no second copy of it.
type Picture struct {
	Image        *pixels.Image
	Metadata     meta.Metadata
	Quantisation *jfif.Quantisation
	Warnings     []string
	Dropped      []string         // those of the Warnings that are of a frame or an attachment
	Damage       string           // the one that is of the file itself, and so holds for a copy too
	More         bool             // another page follows
	Orientation  meta.Orientation // of the stored pixels; unless it is given, Allocate takes the metadata's
	// AlreadyUpright means that the decoder turns the pixels, though the metadata still says to.
	AlreadyUpright bool

	// Where stored pixel (x, y) goes in Image.Pix: origin + x*stepX + y*stepY.
	origin, stepX, stepY int
}

// Warn records something that the user should know about the file.
func (p *Picture) Warn(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !slices.Contains(p.Warnings, warning) {
		p.Warnings = append(p.Warnings, warning)
	}
}

// Drop warns of a frame or an attachment that was left in the file.
func (p *Picture) Drop(warning string) {
	p.Warn("%s", warning)
	p.Dropped = append(p.Dropped, warning)
}

// Allocate makes the image for stored pixels of the given size, and makes Metadata describe it.
// The size must have passed pixels.CheckSize and CheckRoom.
func (p *Picture) Allocate(width, height, channels int, sample pixels.Sample) {
	p.checkMetadata()
	stated := cmp.Or(p.Orientation, meta.OrientationOf(p.Metadata))
	if p.Orientation = stated; p.AlreadyUpright {
		p.Orientation = meta.Upright
	}
	size := channels * sample.Bytes()
	if p.Orientation.Transposes() {
		p.Image = pixels.New(height, width, channels, sample)
		p.stepX, p.stepY = height*size, size
	} else {
		p.Image = pixels.New(width, height, channels, sample)
		p.stepX, p.stepY = size, width*size
	}
	if p.Orientation.MirrorsX() {
		p.origin, p.stepX = p.origin+(width-1)*p.stepX, -p.stepX
	}
	if p.Orientation.MirrorsY() {
		p.origin, p.stepY = p.origin+(height-1)*p.stepY, -p.stepY
	}
	p.Metadata = meta.Describing(p.Metadata.Turned(stated, pixels.Bounds(p.Image).Max), p.Image.Width, p.Image.Height)
	if channels >= 3 {
		p.Metadata = p.Metadata.WithImpliedProfile()
	}
}

func (p *Picture) checkMetadata() {
	m := &p.Metadata
	if len(m.ICC) > 0 && meta.ICCSpace(m.ICC) == "" {
		m.ICC = nil
		p.Warn(DamagedProfile)
	}
	m.EXIF = bytes.TrimPrefix(m.EXIF, []byte(meta.EXIFPrefix))
	first := meta.EXIFDirectory(m.EXIF)
	if first == nil && len(m.EXIF) > 0 {
		p.Warn("the EXIF data is damaged and was dropped")
	}
	m.Resolution = m.Resolution.Or(meta.ResolutionIn(first))
	var dropped []string
	*m, dropped = m.Detached()
	for _, warning := range dropped {
		p.Warn("%s", warning)
	}
}

// DamagedProfile is the warning for a profile that cannot be put together or is not one.
const DamagedProfile = "the ICC profile is damaged and was dropped; colours may shift"

// Put stores pixels of row y, from x on.
func (p *Picture) Put(x, y int, row []byte) {
	pix, size := p.Image.Pix, pixels.PixelBytes(p.Image)
	at := p.origin + x*p.stepX + y*p.stepY
	if p.stepX == size {
		copy(pix[at:], row)
		return
	}
	for ; len(row) >= size; row, at = row[size:], at+p.stepX {
		copy(pix[at:], row[:size])
	}
}
