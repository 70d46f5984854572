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
	if edited := withoutThumbnail(b.Data, first); EXIFDirectory(edited) != nil {
		return edited
	}
	return nil // Fields overlapped the structure around them.
}

// withoutThumbnail erases the preview, which would show the photo unturned and unrestored, with
// whatever was painted out of it.
func withoutThumbnail(block []byte, first *ifd.Directory) []byte {
	preview := first.Next()
	if preview == nil {
		return block
	}
	clear(block[first.NextAt:][:4])
	start := preview.Int(ifd.ThumbnailOffset, preview.Int(ifd.StripOffsets, 0))
	end := min(start+preview.Int(ifd.ThumbnailLength, preview.Int(ifd.StripByteCounts, 0)), int64(len(block)))
	if start >= end || holdsFields(first, start, end) {
		return block
	}
	if end == int64(len(block)) {
		return block[:start]
	}
	clear(block[start:end])
	return block
}

// holdsFields guards against editors that rewrite EXIF and leave the thumbnail's offset stale.
func holdsFields(first *ifd.Directory, start, end int64) bool {
	for _, directory := range []*ifd.Directory{first, first.Child(ifd.ExifIFD), first.Child(ifd.GPSIFD)} {
		if directory == nil {
			continue
		}
		if directory.NextAt+4 > start && directory.NextAt < end {
			return true
		}
		for _, entry := range directory.Entries {
			// Some cameras keep the thumbnail inside their notes.
			if entry.Tag != ifd.MakerNote && entry.ValueAt < end && entry.ValueAt+entry.Size() > start {
				return true
			}
		}
	}
	return false
}
