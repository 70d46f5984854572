package meta

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
)

// XMP repeats some EXIF fields, as attributes or as elements. They are changed as text, so that
// the rest of the packet stays as its author wrote it. The groups are: all before the value,
// the name, the value.
var xmpProperty = regexp.MustCompile(`([\s<]((?:tiff|exif):\w+)(?:\s*=\s*["']|>\s*))(\d+(?:/\d+)?)`)

func xmpOrientation(packet []byte) int64 {
	for _, match := range xmpProperty.FindAllSubmatch(packet, -1) {
		if string(match[2]) == "tiff:Orientation" {
			code, _ := strconv.ParseInt(string(match[3]), 10, 64)
			return code
		}
	}
	return int64(Upright)
}

func updateXMP(packet []byte, width, height int, resolution Resolution) []byte {
	values := map[string]any{
		"tiff:Orientation": Upright,
		"tiff:ImageWidth":  width, "exif:PixelXDimension": width,
		"tiff:ImageLength": height, "exif:PixelYDimension": height,
	}
	if resolution.Known() {
		values["tiff:XResolution"] = fmt.Sprintf("%.0f/100", math.Round(100*resolution.X))
		values["tiff:YResolution"] = fmt.Sprintf("%.0f/100", math.Round(100*resolution.Y))
		values["tiff:ResolutionUnit"] = resolution.tiffUnit()
	}
	return xmpProperty.ReplaceAllFunc(packet, func(property []byte) []byte {
		match := xmpProperty.FindSubmatch(property)
		if value, changes := values[string(match[2])]; changes {
			return fmt.Appendf(nil, "%s%v", match[1], value)
		}
		return property
	})
}
