package jpeg

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
	"flowrestore/cmd/flowrestore/internal/imagefile/ifd"
	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
)

// What each kind of segment starts with.
const (
	jfifPrefix        = "JFIF\x00"
	iccPrefix         = "ICC_PROFILE\x00"
	xmpPrefix         = "http://ns.adobe.com/xap/1.0/\x00"
	extendedXMPPrefix = "http://ns.adobe.com/xmp/extension/\x00"
	photoshopPrefix   = "Photoshop 3.0\x00"
)

// JFIF's units, by their codes.
var jfifUnits = []float64{meta.NoUnit, meta.Inch, meta.Centimetre}

func (s *stream) readMetadata(picture *codec.Picture) {
	m := &picture.Metadata
	// Copies, so that the metadata does not keep the whole file in memory.
	m.EXIF = joinEXIF(s.find(markerEXIF, meta.EXIFPrefix))
	m.XMP = bytes.Clone(s.first(markerEXIF, xmpPrefix))
	m.IPTC = meta.IPTCIn(slices.Concat(s.find(markerPhotoshop, photoshopPrefix)...))
	if s.first(markerEXIF, extendedXMPPrefix) != nil {
		picture.Drop("extended XMP, such as a depth map or an editing history, was dropped")
	}
	if pieces := s.find(markerICC, iccPrefix); pieces != nil {
		if m.ICC = joinProfile(pieces); m.ICC == nil {
			picture.Warn(codec.DamagedProfile)
		}
	}
	if jfif := s.first(markerJFIF, jfifPrefix); len(jfif) >= 7 && int(jfif[2]) < len(jfifUnits) {
		x, y := binary.BigEndian.Uint16(jfif[3:]), binary.BigEndian.Uint16(jfif[5:])
		m.Resolution = meta.NewResolution(float64(x), float64(y), jfifUnits[jfif[2]])
	}
	m.Resolution = meta.ResolutionIn(meta.EXIFDirectory(m.EXIF)).Or(m.Resolution)
	s.readTrailer(picture)
}

// joinEXIF puts together a block that was too long for one segment. A piece that has a header of its
// own is a second block, which some editors leave behind.
func joinEXIF(pieces [][]byte) []byte {
	var block []byte
	for _, piece := range pieces {
		if len(block) > 0 && (bytes.HasPrefix(piece, []byte("II*\x00")) || bytes.HasPrefix(piece, []byte("MM\x00*"))) {
			break
		}
		block = append(block, piece...)
	}
	return block
}

// joinProfile puts together pieces that each start with their number and the total.
func joinProfile(pieces [][]byte) []byte {
	slices.SortFunc(pieces, bytes.Compare)
	var profile []byte
	for i, piece := range pieces {
		if len(piece) < 2 || int(piece[0]) != i+1 || int(piece[1]) != len(pieces) {
			return nil
		}
		profile = append(profile, piece[2:]...)
	}
	return profile
}

// metadataSegments returns the segments that hold m, and warnings for what does not fit in them.
func metadataSegments(m meta.Metadata) (segments []segment, warnings []string) {
	dropped := func(what string) {
		warnings = append(warnings, fmt.Sprintf("%s is too large for JPEG and was dropped; write TIFF to keep it", what))
	}
	add := func(what string, marker byte, prefix string, data []byte) {
		if len(prefix)+len(data) > largestSegment {
			dropped(what)
		} else if len(data) > 0 {
			segments = append(segments, segment{marker, append([]byte(prefix), data...)})
		}
	}
	segments = append(segments, jfifSegment(m.Resolution))
	room := largestSegment - len(meta.EXIFPrefix)
	// Most programs read only the first segment, so the table of fields must be in that.
	if first := meta.EXIFDirectory(m.EXIF); first != nil && first.NextAt > int64(room) {
		if smaller := meta.ExtractEXIF(first, ifd.MakerNote); len(smaller) > 0 && len(smaller) <= room {
			m.EXIF = smaller
			dropped("the camera maker's private part of the EXIF data")
		}
	}
	for piece := range slices.Chunk(m.EXIF, room) {
		add("the EXIF data", markerEXIF, meta.EXIFPrefix, piece)
	}
	add("the XMP data", markerEXIF, xmpPrefix, m.XMPWithGainMap())
	if pieces := slices.Collect(slices.Chunk(m.ICC, largestSegment-len(iccPrefix)-2)); len(pieces) > math.MaxUint8 {
		dropped("the ICC profile")
	} else {
		for i, piece := range pieces {
			segments = append(segments, segment{markerICC, slices.Concat([]byte(iccPrefix), []byte{byte(i + 1), byte(len(pieces))}, piece)})
		}
	}
	add("the IPTC data", markerPhotoshop, photoshopPrefix, meta.IPTCResource(m.IPTC))
	return segments, warnings
}

func jfifSegment(r meta.Resolution) segment {
	if !r.Known() {
		r = meta.Resolution{X: 1, Y: 1, AspectOnly: true}
	}
	unit := meta.Inch
	if r.AspectOnly {
		unit = meta.NoUnit
	}
	data := append([]byte(jfifPrefix), 1, 2, byte(slices.Index(jfifUnits, unit))) // version 1.02
	for _, density := range []float64{r.X, r.Y} {
		data = binary.BigEndian.AppendUint16(data, uint16(min(max(math.Round(density), 1), math.MaxUint16)))
	}
	return segment{markerJFIF, append(data, 0, 0)} // no thumbnail
}
