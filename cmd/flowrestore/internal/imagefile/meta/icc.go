package meta

import (
	"math"
	"strings"

	"flowrestore/cmd/flowrestore/internal/imagefile/vips"
	"flowrestore/internal/picture/pixels"
)

const iccHeaderSize = 128

// ICCSpace returns the kind of pixels that a profile describes, such as "RGB", "GRAY" or "CMYK",
// or "" if it is not a profile.
func ICCSpace(profile []byte) string {
	if len(profile) < iccHeaderSize+4 || string(profile[36:40]) != "acsp" {
		return ""
	}
	return strings.TrimSpace(string(profile[16:20]))
}

// iccIsLinear sends some greys through the profile, since a straight line can be written in many ways.
func iccIsLinear(profile []byte) bool {
	const tolerance = 0.005 // passes rounded tables; a gamma of 1.02 is already further off
	channels := map[string]int{"GRAY": 1, "RGB": 3}[ICCSpace(profile)]
	if channels == 0 {
		return false
	}
	greys := []float32{0.05, 0.2, 0.4, 0.6, 0.8, 0.95}
	ramp := pixels.New(len(greys), 1, channels, pixels.U16)
	for x, grey := range greys {
		pixels.Store(ramp, x, 0, []float32{grey, grey, grey}[:channels])
	}
	converted, err := vips.ToSRGB(ramp, profile)
	if err != nil {
		return false
	}
	defer converted.Close()
	row, err := converted.Row()
	if err != nil {
		return false
	}
	shown := make([]float32, 3*len(greys))
	pixels.Load(shown, &pixels.Image{Pix: row, Width: len(greys), Height: 1, Channels: 3, Sample: pixels.U16}, 0, 0)
	for i, value := range shown {
		if math.Abs(pixels.FromSRGB(float64(value))-float64(greys[i/3])) > tolerance {
			return false
		}
	}
	return true
}
