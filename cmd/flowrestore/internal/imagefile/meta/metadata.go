// Package meta holds what an image file says besides its pixels, in a form common to all formats.
package meta

// Metadata is what carries over from an input to its output. Its methods return changed copies
// and never alter the bytes that it refers to.
type Metadata struct {
	ICC        []byte
	EXIF       []byte // from the TIFF header on, without JPEG's "Exif" prefix
	XMP        []byte
	IPTC       []byte // IIM records: captions, keywords, credits
	Resolution Resolution
	PNGColour  PNGColour
	GainMap    *GainMap
	BigEndian  bool // it was a TIFF of several pages, in that byte order
	Lossless   bool // it was a WebP or an AVIF that lost nothing
	Depth      int  // of a HEIC's or an AVIF's samples, if that is over 8 bits
}

// Linear reports whether the file says that its samples are proportional to light.
func (m Metadata) Linear() bool {
	// In PNG's order of precedence.
	switch colour := m.PNGColour; {
	case len(colour.CICP) == cicpSize:
		return colour.CICP[1] == cicpLinear
	case len(m.ICC) > 0:
		return iccIsLinear(m.ICC)
	default:
		return colour.SRGB == nil && colour.gammaIsNear(1)
	}
}

// Describing returns the metadata for upright pixels of the given size: whatever EXIF and XMP
// say of orientation, size and resolution is made true.
func Describing(m Metadata, width, height int) Metadata {
	m.EXIF = updateEXIF(m.EXIF, width, height, m.Resolution)
	m.XMP = updateXMP(m.XMP, width, height, m.Resolution)
	return m
}
