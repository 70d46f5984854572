package webp

import (
	"bytes"
	"image"

	"golang.org/x/image/vp8l"

	"flowrestore/cmd/flowrestore/internal/imagefile/raster"
	"flowrestore/internal/picture/pixels"
)

// decodeLossless cannot refuse a file for being short: a few bytes may truly hold a flat image of
// the format's largest size, 16384 pixels a side, which is within pixels.CheckSize.
func decodeLossless(picture *raster.Picture, data []byte) error {
	decoded, err := vp8l.Decode(bytes.NewReader(data))
	if err != nil {
		return raster.ReadFailure(err)
	}
	rgba := decoded.(*image.NRGBA)
	width, height, channels := rgba.Rect.Dx(), rgba.Rect.Dy(), 4
	if rgba.Opaque() {
		channels = 3
	}
	picture.Allocate(width, height, channels, pixels.U8)
	for y := range height {
		row := rgba.Pix[y*rgba.Stride:]
		if channels == 3 {
			for x := range width {
				*(*[3]byte)(row[3*x:]) = [3]byte(row[4*x:])
			}
		}
		picture.PutRow(y, row[:width*channels])
	}
	return nil
}
