package jpeg

import (
	"bytes"
	"encoding/binary"

	"flowrestore/cmd/flowrestore/internal/imagefile/raster"
	"flowrestore/internal/picture/jfif"
)

// stream is a file's segments, parsed, with the scans still coded.
type stream struct {
	frame
	scans    []*scan
	segments []segment // those not needed to decode the scans
	ended    bool      // the end marker was seen

	// As last defined; each scan keeps those in force where it starts.
	quantisers    [4]*jfif.Table
	huffman       [2][4]*huffmanDecoder // DC, AC
	restartPeriod int
}

type segment struct {
	marker byte
	data   []byte
}

// parse adds the segments of data. It may be called twice: TIFF keeps the tables apart.
func (s *stream) parse(data []byte) error {
	s.ended = false
	for {
		marker, rest, found := nextMarker(data)
		if !found || marker == markerEnd {
			s.ended = found
			return nil
		}
		if data = rest; marker == markerStart || isRestart(marker) {
			continue
		}
		if len(data) < 2 || int(binary.BigEndian.Uint16(data)) > len(data) {
			return nil // Whether the pixels are complete is judged later.
		}
		length := max(int(binary.BigEndian.Uint16(data)), 2)
		body := data[2:length]
		data = data[length:]
		var err error
		if marker == markerScan {
			coded := data[:codedLength(data)]
			data = data[len(coded):]
			err = s.parseScan(body, coded)
		} else {
			err = s.parseSegment(marker, body)
		}
		if err != nil {
			return err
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
		return s.parseFrame(body, marker == markerProgressive)
	case markerQuantisation:
		return s.parseQuantisers(body)
	case markerHuffman:
		return s.parseHuffman(body)
	case markerRestartPeriod:
		if len(body) != 2 {
			return malformed("restart interval")
		}
		s.restartPeriod = int(binary.BigEndian.Uint16(body))
	case markerJFIF, markerEXIF, markerICC, markerPhotoshop, markerAdobe:
		s.segments = append(s.segments, segment{marker, body})
	}
	if feature, found := unsupportedFrames[marker]; found {
		return raster.Unsupported("%s", feature)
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

func (s *stream) parseHuffman(body []byte) error {
	for len(body) > 0 {
		if len(body) < 1+longestCode || body[0]>>4 > 1 || body[0]&15 > 3 {
			return malformed("Huffman table")
		}
		table, symbols := huffmanTable{counts: [longestCode]byte(body[1:])}, 0
		for _, count := range table.counts {
			symbols += int(count)
		}
		rest := body[1+longestCode:]
		if len(rest) < symbols {
			return malformed("Huffman table")
		}
		table.symbols = rest[:symbols]
		decoder, ok := newHuffmanDecoder(table)
		if !ok {
			return malformed("Huffman table")
		}
		s.huffman[body[0]>>4][body[0]&15], body = decoder, rest[symbols:]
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

func malformed(part string) error { return raster.Damaged("its JPEG %s is not valid", part) }
