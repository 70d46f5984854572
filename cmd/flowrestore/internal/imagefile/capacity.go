package imagefile

import (
	"cmp"
	"fmt"

	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/internal/picture/pixels"
)

// capacity is what a format can hold, as it is written here.
type capacity struct {
	name              string
	side              int
	deepest           pixels.Sample
	grey, alpha, iptc bool
}

var capacities = map[Format]capacity{
	PNG:  {name: "PNG", side: pixels.MaxSide, deepest: pixels.U16, grey: true, alpha: true},
	JPEG: {name: "JPEG", side: 65500, grey: true, iptc: true},
	TIFF: {name: "TIFF", side: pixels.MaxSide, deepest: pixels.F32, grey: true, alpha: true, iptc: true},
	WebP: {name: "WebP", side: 16383, alpha: true},
	AVIF: {name: "AVIF", side: 16384, deepest: pixels.U16, alpha: true},
}

// fitPixels returns the image packed, and as the format can hold it, with warnings of what that loses.
func (c capacity) fitPixels(image *pixels.Image) (fitted *pixels.Image, warnings []string) {
	channels, flatten := image.Channels, pixels.HasAlpha(image) && !c.alpha
	if flatten {
		channels--
		warnings = append(warnings, c.name+" cannot hold transparency: the image was laid over white; write PNG or TIFF to keep it")
	}
	switch {
	case image.Sample <= c.deepest:
	case image.Sample == pixels.F32:
		warnings = append(warnings, fmt.Sprintf("%s cannot hold floating point: samples were clipped and rounded to %d bits; write TIFF to keep them",
			c.name, 8*c.deepest.Bytes()))
	default:
		warnings = append(warnings, c.name+" is not written with 16 bits: samples were rounded to 8; write PNG or TIFF to keep them")
	}
	if warnings == nil && image.Stride <= image.Width*pixels.PixelBytes(image) {
		return image, nil
	}
	fitted = pixels.New(image.Width, image.Height, channels, min(image.Sample, c.deepest))
	if flatten {
		layOverWhite(fitted, image)
	} else {
		pixels.Copy(fitted, image, 0, 0)
	}
	return fitted, warnings
}

func layOverWhite(dst, src *pixels.Image) {
	unit := func(value float32) float32 { return min(max(value, 0), 1) }
	in, out := make([]float32, src.Width*src.Channels), make([]float32, dst.Width*dst.Channels)
	for y := range src.Height {
		pixels.Load(in, src, 0, y)
		for i := range out {
			pixel := in[i/dst.Channels*src.Channels:]
			alpha := unit(pixel[dst.Channels])
			out[i] = unit(pixel[i%dst.Channels])*alpha + 1 - alpha
		}
		pixels.Store(dst, 0, y, out)
	}
}

// fitMetadata drops a profile that does not suit the pixels, since readers would reject it, and
// warns of all that will be lost.
func (c capacity) fitMetadata(m Metadata, image *pixels.Image) (Metadata, []string) {
	var warnings []string
	space := "RGB"
	if pixels.Colours(image) == 1 && c.grey {
		space = "GRAY"
	}
	if profileSpace := meta.ICCSpace(m.ICC); len(m.ICC) > 0 && profileSpace != space {
		m.ICC = nil
		names := map[string]string{"GRAY": "grey", "RGB": "RGB", "CMYK": "CMYK"}
		warnings = append(warnings, fmt.Sprintf("the ICC profile is for %s images but this one is %s, so it was dropped; tones may shift",
			cmp.Or(names[profileSpace], "other"), names[space]))
	}
	holders := "PNG"
	_, _, named := m.PNGColour.Codes()
	if named {
		holders = "PNG or AVIF"
	}
	switch {
	case c == capacities[PNG], c == capacities[AVIF] && named:
	case m.PNGColour.IsHDR():
		warnings = append(warnings, fmt.Sprintf("%s cannot say that the photo is HDR, so it will look flat and grey; write %s to keep that", c.name, holders))
	case len(m.ICC) == 0 && !m.PNGColour.IsSRGB():
		warnings = append(warnings, fmt.Sprintf("%s cannot hold the input's gamma and primaries, so colours may shift; write %s to keep them", c.name, holders))
	}
	if len(m.IPTC) > 0 && !c.iptc {
		warnings = append(warnings, c.name+" cannot hold IPTC captions and keywords: they were dropped; write JPEG or TIFF to keep them")
	}
	return m, warnings
}
