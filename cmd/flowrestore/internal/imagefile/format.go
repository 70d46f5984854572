// Package imagefile reads and writes the command's image files, with their metadata.
//
// libvips decodes and encodes the pixels. The package of each format, below this one, does what it
// does not: it checks a header's claims, and carries metadata over byte for byte. Pixels are read a
// row at a time, through raster, so that a photo is in memory only once. All functions may be called
// concurrently.
package imagefile

import (
	"fmt"
	"path/filepath"
	"strings"
)

// Format is a kind of image file.
type Format string

// All of these are read. Those down to AVIF are also written.
const (
	PNG  Format = "png"
	JPEG Format = "jpeg"
	TIFF Format = "tiff"
	WebP Format = "webp"
	AVIF Format = "avif"
	HEIC Format = "heic"
	GIF  Format = "gif"
	BMP  Format = "bmp"
)

// Standard is the path that stands for standard input, or for standard output.
const Standard = "-"

var formatOfExtension = map[string]Format{
	"png": PNG, "jpg": JPEG, "jpeg": JPEG, "jpe": JPEG, "jfif": JPEG, "tif": TIFF, "tiff": TIFF,
	"webp": WebP, "avif": AVIF, "heic": HEIC, "heif": HEIC, "hif": HEIC, "gif": GIF, "bmp": BMP,
}

// ParseFormat returns the writable format that an extension names, in any case, with or without its dot.
func ParseFormat(ext string) (Format, error) {
	if format := lookUpExtension(ext); capacities[format].name != "" {
		return format, nil
	}
	return "", fmt.Errorf("cannot write the format %q: use png, jpg, tif, webp or avif", ext)
}

// Lossy reports whether the format is written at a quality.
func (f Format) Lossy() bool { return f == JPEG || f == WebP || f == AVIF }

// HasImageExtension reports whether a file is named as one of the formats that Read accepts.
func HasImageExtension(name string) bool { return lookUpExtension(filepath.Ext(name)) != "" }

func lookUpExtension(ext string) Format {
	return formatOfExtension[strings.ToLower(strings.TrimPrefix(ext, "."))]
}
