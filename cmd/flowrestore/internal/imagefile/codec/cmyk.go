package codec

import (
	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/cmd/flowrestore/internal/imagefile/vips"
	"flowrestore/internal/picture/pixels"
)

// ConvertCMYK turns an Image of four inks, and perhaps alpha, into RGB. It works in place: each new
// row is shorter than the old, and so lands on rows that have been read.
func (p *Picture) ConvertCMYK() error {
	inks, rgb, profile := p.Image, *p.Image, p.Metadata.ICC
	rgb.Channels--
	rgb.Pix = rgb.Pix[:rgb.Width*rgb.Height*pixels.PixelBytes(&rgb)]
	p.Image, p.Metadata.ICC = &rgb, nil
	if meta.ICCSpace(profile) == "CMYK" && inks.Sample != pixels.F32 {
		if converted, err := vips.ToSRGB(inks, profile); err == nil {
			defer converted.Close()
			p.Warn("CMYK was converted to sRGB through its profile")
			return copyRows(&rgb, converted)
		}
	}
	p.Warn("CMYK with no usable profile was converted to RGB by a simple formula; colours may shift")
	in, out := make([]float32, inks.Width*inks.Channels), make([]float32, 0, rgb.Width*rgb.Channels)
	for y := range inks.Height {
		pixels.Load(in, inks, 0, y)
		out = out[:0]
		for pixel := in; len(pixel) > 0; pixel = pixel[inks.Channels:] {
			light := 1 - pixel[3]
			out = append(append(out, (1-pixel[0])*light, (1-pixel[1])*light, (1-pixel[2])*light), pixel[4:inks.Channels]...)
		}
		pixels.Store(&rgb, 0, y, out)
	}
	return nil
}

func copyRows(dst *pixels.Image, src *vips.Image) error {
	for y := range dst.Height {
		row, err := src.Row()
		if err != nil {
			return err
		}
		copy(pixels.Row(dst, y), row)
	}
	return nil
}
