package jpeg

import (
	"bytes"
	"context"
	"encoding/binary"
	"slices"

	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
	"flowrestore/cmd/flowrestore/internal/imagefile/ifd"
	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/cmd/flowrestore/internal/imagefile/vips"
)

const (
	isoPrefix    = "urn:iso:std:iso:ts:21496:-1\x00"
	ultraHDRMark = "GainMapMax"
	appleMark    = "aux:hdrgainmap"
)

// gainMapMarks are left by a gain map, even by one that cannot be read.
var gainMapMarks = []string{ultraHDRMark, appleMark, isoPrefix}

// A map is turned by encoding it again, at a quality that adds next to nothing to its own errors.
const turnedMapQuality = 98

// readGainMap returns the map, upright, and the size that it had. It goes by content, since editors leave
// the index's offsets stale.
func (s *stream) readGainMap(orientation meta.Orientation) (found *meta.GainMap, size int) {
	const mostImages = 16
	rest := s.trailer
	for range mostImages {
		at := bytes.Index(rest, []byte(Signature))
		if at < 0 {
			break
		}
		image, err := parse(rest[at:])
		if err != nil || !image.ended {
			rest = rest[at+1:]
			continue
		}
		file := rest[at : len(rest)-len(image.trailer)]
		if rest = image.trailer; !image.isGainMap() {
			continue
		}
		upright, err := image.turned(file, orientation)
		if err != nil {
			break
		}
		return &meta.GainMap{JPEG: upright, ISO: bytes.Clone(s.first(markerICC, isoPrefix)), UltraHDR: image.mentions(ultraHDRMark)}, len(file)
	}
	return nil, 0
}

// isGainMap looks for a map's parameters. A photo's own ISO segment holds only two versions.
func (s *stream) isGainMap() bool {
	const versionsSize = 4
	return s.mentions(ultraHDRMark) || s.mentions(appleMark) || len(s.first(markerICC, isoPrefix)) > versionsSize
}

func (s *stream) mentions(mark string) bool {
	return slices.ContainsFunc(s.segments, func(s segment) bool { return bytes.Contains(s.data, []byte(mark)) })
}

// turned returns a copy of a gain map's file that fits the photo once that is upright.
func (s *stream) turned(file []byte, orientation meta.Orientation) (upright []byte, err error) {
	if orientation == meta.Upright {
		return bytes.Clone(file), nil
	}
	if err := s.checkComplete(); err != nil {
		return nil, err
	}
	picture := &codec.Picture{Orientation: orientation}
	if err := picture.Load(codec.Section(file), codec.CheckClaim); err != nil {
		return nil, err
	}
	image, err := vips.Wrap(picture.Image)
	if err != nil {
		return nil, err
	}
	// The others say how the old pixels were coded and turned.
	kept := slices.DeleteFunc(slices.Clone(s.segments), func(s segment) bool {
		return s.marker == markerAdobe || bytes.HasPrefix(s.data, []byte(meta.EXIFPrefix))
	})
	err = encodePixels(context.Background(), image, turnedMapQuality, func(coded []byte) error {
		upright = append(appendSegments([]byte{0xff, markerStart}, kept), coded...)
		return nil
	})
	return upright, err
}

// announceGainMap adds to the start of a file the segments that lead to a map, which will come after
// so many more bytes of the photo.
func announceGainMap(head []byte, codedSize int, gainMap *meta.GainMap) []byte {
	if gainMap.ISO != nil {
		head = appendSegments(head, []segment{{markerICC, append([]byte(isoPrefix), gainMap.ISO...)}})
	}
	// The standard has the entries follow the directory.
	const fieldCount = 3
	const entriesAt = 8 + 2 + 12*fieldCount + 4
	b, indexAt := ifd.NewBuilder(binary.BigEndian), len(head)+4+len(indexPrefix)
	photoSize := indexAt + entriesAt + 2*indexEntrySize + codedSize
	entries := b.Longs(indexEntries, primaryKind, photoSize, 0, 0, 0, len(gainMap.JPEG), photoSize-indexAt, 0)
	entries.Type, entries.At = ifd.Undefined, entriesAt
	b.AppendFirst([]ifd.Field{{Tag: indexVersion, Type: ifd.Undefined, Value: []byte("0100")}, b.Longs(indexCount, 2), entries})
	return appendSegments(head, []segment{{markerICC, slices.Concat([]byte(indexPrefix), b.Data, entries.Value)}})
}
