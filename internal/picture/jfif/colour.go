package jfif

import "flowrestore/internal/picture/raster"

// ToYCbCr and ToRGB convert between RGB and full-range BT.601 luma and chroma, without offsets.
var (
	ToYCbCr = [3][3]float32{{0.299, 0.587, 0.114}, {-0.168736, -0.331264, 0.5}, {0.5, -0.418688, -0.081312}}
	ToRGB   = [3][3]float32{{1, 0, 1.402}, {1, -0.344136, -0.714136}, {1, 1.772, 0}}
)

// Luma returns that of RGB planes. Grey ones are their own.
func Luma(p *raster.Planes) *raster.Planes {
	if p.Channels == 1 {
		return p
	}
	return p.Weigh(ToYCbCr[0][:]...)
}
