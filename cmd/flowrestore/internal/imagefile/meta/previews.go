package meta

import (
	"bytes"
	"encoding/binary"

	"flowrestore/cmd/flowrestore/internal/imagefile/ifd"
)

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

// erasePreviews clears every JPEG in the block. Each maker points to the previews in its note in its own
// way, so they are found by their content.
func erasePreviews(block []byte, first *ifd.Directory) {
	var note ifd.Entry
	if camera := first.Child(ifd.ExifIFD); camera != nil {
		note, _ = camera.Find(ifd.MakerNote)
	}
	for start := int64(0); start < int64(len(block)); start++ {
		rest := block[start:]
		if start >= note.ValueAt && start < note.ValueAt+note.Size() {
			rest = rest[:note.ValueAt+note.Size()-start]
		}
		if size := int64(previewSize(rest)); size > 0 {
			if !holdsFields(first, start, start+size) {
				clear(rest[:size])
			}
			start += size - 1
		}
	}
}

// previewSize returns the size of the JPEG that data starts with, or 0. One that is cut short takes all of data.
func previewSize(data []byte) int {
	const start, scan, end, mostSegments = 0xd8, 0xda, "\xff\xd9", 64
	if len(data) < 2 || data[1] != start { // Minolta and Sony spoil the first byte.
		return 0
	}
	for at, count := 2, 0; at+4 <= len(data) && data[at] == 0xff && count < mostSegments; count++ {
		if data[at+1] == scan && count > 0 {
			_, after, _ := bytes.Cut(data[at:], []byte(end))
			return len(data) - len(after)
		}
		at += 2 + int(binary.BigEndian.Uint16(data[at+2:]))
	}
	return 0
}
