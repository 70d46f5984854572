package raster

import "flowrestore/internal/picture/pixels"

// Row16 converts row y of a float image, clipping it to the range from black to white.
func Row16(dst []uint16, image *pixels.Image, y int) {
	for i, value := range View[float32](pixels.Row(image, y)) {
		dst[i] = uint16(unit(value)*0xffff + 0.5)
	}
}

// OpaqueRow converts row y to colours from 0 to 255, laid over white if the image has alpha.
func OpaqueRow(dst []float32, image *pixels.Image, y int) {
	switch row := pixels.Row(image, y); image.Sample {
	case pixels.U8:
		flatten(dst, row, image, 1.0/0xff)
	case pixels.U16:
		flatten(dst, View[uint16](row), image, 1.0/0xffff)
	default:
		flatten(dst, View[float32](row), image, 1)
	}
}

func flatten[T Sample](dst []float32, row []T, image *pixels.Image, scale float32) {
	if !pixels.HasAlpha(image) {
		for i, value := range row {
			dst[i] = 255 * unit(float32(value)*scale)
		}
		return
	}
	colours := pixels.Colours(image)
	for ; len(row) > 0; row, dst = row[colours+1:], dst[colours:] {
		alpha := unit(float32(row[colours]) * scale)
		for c, value := range row[:colours] {
			dst[c] = 255 * (unit(float32(value)*scale)*alpha + 1 - alpha)
		}
	}
}

// unit clips to [0, 1], and turns NaN to 0.
func unit(value float32) float32 {
	if value >= 1 {
		return 1
	}
	if value > 0 {
		return value
	}
	return 0
}
