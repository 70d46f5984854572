// Package imagefile reads and writes the command's image files, with their metadata.
//
// Each format has a package below this one. They move pixels a row at a time, through raster, so
// that a photo is in memory only once. All functions may be called concurrently.
package imagefile

import (
	"fmt"
	"path/filepath"
	"strings"
)

// Format is a kind of image file.
type Format string

// All of these are read; PNG, JPEG and TIFF are also written.
const (
	PNG  Format = "png"
	JPEG Format = "jpeg"
	TIFF Format = "tiff"
	WebP Format = "webp"
	BMP  Format = "bmp"
)

var formatOfExtension = map[string]Format{
	"png": PNG, "jpg": JPEG, "jpeg": JPEG, "jpe": JPEG, "jfif": JPEG,
	"tif": TIFF, "tiff": TIFF, "webp": WebP, "bmp": BMP,
}

// ParseFormat returns the writable format that an extension names, in any case, with or without its dot.
func ParseFormat(ext string) (Format, error) {
	switch format := lookUpExtension(ext); format {
	case PNG, JPEG, TIFF:
		return format, nil
	}
	return "", fmt.Errorf("cannot write the format %q: use png, jpg or tif", ext)
}

// HasImageExtension reports whether a file is named as one of the formats that Read accepts.
func HasImageExtension(name string) bool { return lookUpExtension(filepath.Ext(name)) != "" }

func lookUpExtension(ext string) Format {
	return formatOfExtension[strings.ToLower(strings.TrimPrefix(ext, "."))]
}
