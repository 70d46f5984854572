package jpeg

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"image"

	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
	"flowrestore/internal/picture/jfif"
)

// stream is what a file's segments say.
type stream struct {
	width, height int
	frameMarker   byte
	components    []*component
	codedBytes    int       // in all the scans
	segments      []segment // those of metadata
	ended         bool      // the end marker was seen
	trailer       []byte    // what follows it

	quantisers [4]*jfif.Table // as last defined
}

type component struct {
	id        byte
	sampling  image.Point // blocks in a unit
	slot      int         // of the quantisation table
	quantiser *jfif.Table // the one in force at its first scan; nil if it has no scan
	finished  uint64      // bit k: some scan gives the last bit of the k-th coefficient
}

type segment struct {
	marker byte
	data   []byte
}

func parse(data []byte) (*stream, error) {
	s := &stream{}
	for {
		marker, rest, found := nextMarker(data)
		if !found || marker == markerEnd {
			s.ended, s.trailer = found, rest
			return s, nil
		}
		if data = rest; marker == markerStart || isRestart(marker) {
			continue
		}
		if len(data) < 2 || int(binary.BigEndian.Uint16(data)) > len(data) {
			return s, nil // Whether the pixels are complete is judged later.
		}
		length := max(int(binary.BigEndian.Uint16(data)), 2)
		if err := s.parseSegment(marker, data[2:length]); err != nil {
			return nil, err
		}
		if data = data[length:]; marker == markerScan {
			coded := codedLength(data)
			s.codedBytes, data = s.codedBytes+coded, data[coded:]
		}
	}
}

// nextMarker skips to a marker and returns what follows it. Like libjpeg it passes over stray bytes.
func nextMarker(data []byte) (marker byte, rest []byte, found bool) {
	for {
		at := bytes.IndexByte(data, 0xff)
		if at < 0 || at+1 == len(data) {
			return 0, nil, false
		}
		if data = data[at+1:]; data[0] != 0 && data[0] != 0xff {
			return data[0], data[1:], true
		}
	}
}

// codedLength returns the length of the scan data at the start of data, restart markers included.
func codedLength(data []byte) int {
	for rest := data; ; {
		marker, after, found := nextMarker(rest)
		if !found {
			return len(data)
		}
		if rest = after; !isRestart(marker) {
			return len(data) - len(rest) - 2
		}
	}
}

func (s *stream) parseSegment(marker byte, body []byte) error {
	switch marker {
	case markerBaseline, markerExtended, markerProgressive:
		return s.parseFrame(marker, body)
	case markerQuantisation:
		return s.parseQuantisers(body)
	case markerScan:
		return s.parseScan(body)
	case markerJFIF, markerEXIF, markerICC, markerPhotoshop, markerAdobe:
		s.segments = append(s.segments, segment{marker, body})
	}
	if feature, found := unsupportedFrames[marker]; found {
		return codec.Unsupported("%s", feature)
	}
	return nil
}

func (s *stream) parseFrame(marker byte, body []byte) error {
	if s.components != nil || len(body) < 6 || len(body) != 6+3*int(body[5]) {
		return malformed("frame header")
	}
	s.frameMarker, s.height, s.width = marker, int(binary.BigEndian.Uint16(body[1:])), int(binary.BigEndian.Uint16(body[3:]))
	switch count := body[5]; {
	case body[0] != 8:
		return codec.Unsupported("%d-bit JPEG", body[0])
	case count != 1 && count != 3 && count != 4:
		return codec.Unsupported("JPEG with %d components", count)
	case s.height == 0:
		return codec.Unsupported("JPEG that gives its height after its pixels")
	}
	for rest := body[6:]; len(rest) > 0; rest = rest[3:] {
		c := &component{id: rest[0], sampling: image.Pt(int(rest[1]>>4), int(rest[1]&15)), slot: int(rest[2])}
		if !c.sampling.In(image.Rect(1, 1, 5, 5)) || c.slot >= len(s.quantisers) {
			return malformed("frame header")
		}
		if body[5] == 1 {
			c.sampling = image.Pt(1, 1) // Sampling is relative, so it means nothing for a lone component.
		}
		s.components = append(s.components, c)
	}
	return nil
}

// parseScan notes which coefficients of which components a scan gives.
func (s *stream) parseScan(body []byte) error {
	if len(body) < 1 || len(body) != 4+2*int(body[0]) {
		return malformed("scan header")
	}
	parts, band := body[1:len(body)-3], body[len(body)-3:]
	finished := ^uint64(0)
	if s.frameMarker == markerProgressive {
		if finished = finished << band[0] & (finished >> (63 - min(band[1], 63))); band[2]&15 > 0 {
			finished = 0
		}
	}
	for ; len(parts) > 0; parts = parts[2:] {
		for _, c := range s.components {
			// Some writers give every component the same id.
			if c.id == parts[0] || int(body[0]) == len(s.components) {
				c.quantiser, c.finished = cmp.Or(c.quantiser, s.quantisers[c.slot]), c.finished|finished
			}
		}
	}
	return nil
}

func (s *stream) parseQuantisers(body []byte) error {
	for len(body) > 0 {
		size, slot := int(body[0]>>4)+1, int(body[0]&15)
		if size > 2 || slot >= len(s.quantisers) || len(body) < 1+64*size {
			return malformed("quantisation table")
		}
		table := new(jfif.Table)
		for i, place := range zigzag {
			for _, b := range body[1+i*size:][:size] {
				table[place] = table[place]<<8 | uint16(b)
			}
		}
		s.quantisers[slot], body = table, body[1+64*size:]
	}
	return nil
}

// find returns the data, after the prefix, of each segment that has the marker and the prefix.
func (s *stream) find(marker byte, prefix string) [][]byte {
	var found [][]byte
	for _, segment := range s.segments {
		if data, ok := bytes.CutPrefix(segment.data, []byte(prefix)); ok && segment.marker == marker {
			found = append(found, data)
		}
	}
	return found
}

// first is find for a segment that occurs once. It returns nil if there is none.
func (s *stream) first(marker byte, prefix string) []byte {
	if found := s.find(marker, prefix); len(found) > 0 {
		return found[0]
	}
	return nil
}

func malformed(part string) error { return codec.Damaged("its JPEG %s is not valid", part) }
