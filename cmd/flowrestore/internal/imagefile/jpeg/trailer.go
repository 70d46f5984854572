package jpeg

import (
	"bytes"
	"slices"

	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
	"flowrestore/cmd/flowrestore/internal/imagefile/ifd"
	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
)

// The index of a Multi-Picture file (CIPA DC-007) is a directory. One of its fields has an entry for each
// image: its kind, size and offset, and two links.
const (
	indexPrefix    = "MPF\x00"
	indexEntrySize = 16

	indexVersion ifd.Tag = 0xb000
	indexCount   ifd.Tag = 0xb001
	indexEntries ifd.Tag = 0xb002

	previewKind = 0x010000
	primaryKind = 0x030000
	kindMask    = 0xff0000
)

// A phone's notes to itself, such as the time or the country, take less than this.
const smallestAttachment = 2 << 10

// A video is told by its own bytes, since not every phone mentions it in XMP.
var videoMarks = []string{"ftypmp4", "ftypisom", "ftypqt"}

// readTrailer keeps a gain map that follows the photo, and warns of all else there but previews.
func (s *stream) readTrailer(picture *codec.Picture) {
	others, listedBytes := s.listedImages()
	unexplained := len(bytes.Trim(s.trailer, "\x00\xff")) - listedBytes
	holds := func(mark string) bool { return bytes.Contains(s.trailer, []byte(mark)) }
	if found, size := s.readGainMap(meta.OrientationOf(picture.Metadata)); found != nil {
		if picture.Metadata.GainMap, others = found, others-1; others < 0 {
			unexplained -= size // The index does not list it.
		}
	} else if slices.ContainsFunc(gainMapMarks, holds) {
		picture.Drop(meta.DroppedGainMap)
		others, unexplained = others-1, 0
	}
	if others > 0 && len(s.trailer) > 0 {
		picture.Drop("the file's other images, such as a stereo pair's second view or a depth map, were dropped")
	}
	if slices.ContainsFunc(videoMarks, holds) {
		picture.Drop(meta.DroppedVideo)
	} else if unexplained >= smallestAttachment {
		picture.Drop("the data that follows the photo, such as a phone's depth map or sound, was dropped")
	}
}

// listedImages reads the index. It returns how many images are neither the photo nor previews of it,
// and the size of all but the photo.
func (s *stream) listedImages() (others, size int) {
	index, err := ifd.First(codec.Section(s.first(markerICC, indexPrefix)))
	if err != nil {
		return 0, 0
	}
	entries := index.Bytes(indexEntries)
	for at := indexEntrySize; at+indexEntrySize <= len(entries); at += indexEntrySize {
		if size += int(index.Order.Uint32(entries[at+4:])); index.Order.Uint32(entries[at:])&kindMask != previewKind {
			others++
		}
	}
	return others, size
}
