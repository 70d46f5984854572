package tiff

import (
	"image/color"
	"math"

	"flowrestore/internal/picture/pixels"
)

// yCbCrToRGB converts a row of 8-bit pixels in place. libvips does so only if chroma is subsampled.
func yCbCrToRGB(row *pixels.Image) {
	for p := row.Pix; len(p) > 0; p = p[row.Channels:] {
		p[0], p[1], p[2] = color.YCbCrToRGB(p[0], p[1], p[2])
	}
}

// xyzToSRGB takes XYZ as shares of D50's, the white of Photoshop's Lab, to linear sRGB.
var xyzToSRGB = [3][3]float64{{3.02176, -1.61687, -0.40486}, {-0.94375, 1.91614, 0.02761}, {0.06937, -0.22899, 1.15961}}

// labToSRGB converts a row of 8-bit or 16-bit pixels in place. libvips refuses the first.
func labToSRGB(row *pixels.Image) {
	values, white := make([]float32, row.Width*row.Channels), math.Exp2(float64(8*row.Sample.Bytes()))-1
	signed := func(value float32) float64 { // The bits are those of a number from -128 to 128.
		number := math.Round(float64(value)*white) * 256 / (white + 1)
		return math.Mod(number+128, 256) - 128
	}
	pixels.Load(values, row, 0, 0)
	for p := values; len(p) > 0; p = p[row.Channels:] {
		lightness := (100*float64(p[0]) + 16) / 116
		x, y, z := labCube(lightness+signed(p[1])/500), labCube(lightness), labCube(lightness-signed(p[2])/200)
		for c, weights := range xyzToSRGB {
			p[c] = float32(pixels.ToSRGB(weights[0]*x + weights[1]*y + weights[2]*z))
		}
	}
	pixels.Store(row, 0, 0, values)
}

func labCube(value float64) float64 {
	const knee = 6.0 / 29
	if value > knee {
		return value * value * value
	}
	return 3 * knee * knee * (value - 4.0/29)
}
