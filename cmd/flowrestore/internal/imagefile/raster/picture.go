// Package raster is what the formats share: the picture that a decoder fills row by row, and the
// conversions between stored samples and pixels.Image.
package raster

import (
	"bytes"
	"fmt"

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
	Orientation  meta.Orientation // of the stored pixels; set by Allocate

	// Where stored pixel (x, y) goes in Image.Pix: origin + x*stepX + y*stepY.
	origin, stepX, stepY int
}

// Warn records something that the user should know about the file.
func (p *Picture) Warn(format string, args ...any) {
	p.Warnings = append(p.Warnings, fmt.Sprintf(format, args...))
}

// WarnOfCMYK records that the decoder used CMYKToRGB, which no profile describes.
func (p *Picture) WarnOfCMYK() {
	if p.Metadata.ICC == nil {
		p.Warn("CMYK was converted to RGB by a simple formula; colours may shift")
		return
	}
	p.Metadata.ICC = nil
	p.Warn("CMYK was converted to RGB by a simple formula and its profile dropped; for exact colours, convert it to RGB in an editor first")
}

// Allocate makes the image for stored pixels of the given size, and makes Metadata describe it.
// The size must have passed pixels.CheckSize and CheckRoom.
func (p *Picture) Allocate(width, height, channels int, sample pixels.Sample) {
	p.checkMetadata()
	p.Orientation = meta.OrientationOf(p.Metadata)
	size := channels * sample.Bytes()
	if p.Orientation.Transposes() {
		p.Image = pixels.New(height, width, channels, sample)
		p.stepX, p.stepY = height*size, size
		resolution := &p.Metadata.Resolution
		resolution.X, resolution.Y = resolution.Y, resolution.X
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
	p.Metadata = meta.Describing(p.Metadata, p.Image.Width, p.Image.Height)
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
	if first != nil && !m.Resolution.Known() {
		m.Resolution = meta.ResolutionIn(first)
	}
}

// DamagedProfile is the warning for a profile that cannot be put together or is not one.
const DamagedProfile = "the ICC profile is damaged and was dropped; colours may shift"

// PutRow stores a whole row.
func (p *Picture) PutRow(y int, row []byte) { p.Put(0, y, 1, row) }

// Put stores pixels of row y, the first at x and the others spacing apart.
func (p *Picture) Put(x, y, spacing int, row []byte) {
	pix, size := p.Image.Pix, pixels.PixelBytes(p.Image)
	at, step := p.origin+x*p.stepX+y*p.stepY, spacing*p.stepX
	if step == size {
		copy(pix[at:], row)
		return
	}
	for ; len(row) >= size; row, at = row[size:], at+step {
		copy(pix[at:], row[:size])
	}
}
