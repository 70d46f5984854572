package meta

import (
	"bytes"
	"io"

	"flowrestore/cmd/flowrestore/internal/imagefile/ifd"
)

// EXIFPrefix precedes the block in a JPEG and, from some writers, in a PNG or WebP too.
const EXIFPrefix = "Exif\x00\x00"

// EXIFDirectory returns the first directory of an EXIF block, or nil if there is none to read.
func EXIFDirectory(block []byte) *ifd.Directory {
	first, err := ifd.First(io.NewSectionReader(bytes.NewReader(block), 0, int64(len(block))))
	if err != nil || first.IsBig() {
		return nil
	}
	return first
}

// updateEXIF edits a copy of the block without moving anything in it, because makers' notes
// hold offsets that only their makers know of.
func updateEXIF(block []byte, width, height int, resolution Resolution) []byte {
	first := EXIFDirectory(block)
	if first == nil {
		return nil
	}
	b := &ifd.Builder{Order: first.Order, Data: bytes.Clone(block)}
	replace := func(directory *ifd.Directory, fields ...ifd.Field) {
		for _, field := range fields {
			if entry, found := directory.Find(field.Tag); found {
				b.Replace(entry, field)
			}
		}
	}
	replace(first, b.Shorts(ifd.Orientation, int(Upright)), b.Longs(ifd.ImageWidth, width), b.Longs(ifd.ImageLength, height))
	if resolution.Known() {
		replace(first, resolution.Fields(b)...)
	}
	if camera := first.Child(ifd.ExifIFD); camera != nil {
		replace(camera, b.Longs(ifd.PixelXDimension, width), b.Longs(ifd.PixelYDimension, height))
	}
	erasePreviews(b.Data, first)
	if edited := withoutThumbnail(b.Data, first); EXIFDirectory(edited) != nil {
		return edited
	}
	return nil // Fields overlapped the structure around them.
}
