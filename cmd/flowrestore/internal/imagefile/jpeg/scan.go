package jpeg

import (
	"slices"

	"flowrestore/cmd/flowrestore/internal/imagefile/raster"
)

// mostScans bounds the work that a small file can ask for. Encoders write about ten.
const mostScans = 256

// scan is one pass over the image. Each has its own reader, so all of a progressive file's scans
// advance together and only one row of units is ever held.
type scan struct {
	parts       []scanPart
	first, last int  // the band of coefficients, in zigzag order
	shift       uint // the lowest bit of them that is coded
	refining    bool // higher bits came in an earlier scan
	progressive bool

	bits          bitReader
	restartPeriod int // in units; 0 for none
	sinceRestart  int
	emptyBlocks   int // how many more blocks have no new coefficient in the band
}

type scanPart struct {
	*component
	dc, ac     *huffmanDecoder
	previousDC int32
}

func (s *stream) parseScan(body, coded []byte) error {
	if len(body) < 6 || len(body) != 4+2*int(body[0]) {
		return malformed("scan header")
	}
	if len(s.scans) == mostScans {
		return raster.Unsupported("JPEG with more than %d scans", mostScans)
	}
	next := &scan{last: 63, progressive: s.progressive, bits: bitReader{data: coded}, restartPeriod: s.restartPeriod}
	if band := body[len(body)-3:]; s.progressive {
		next.first, next.last, next.refining, next.shift = int(band[0]), int(band[1]), band[2]>>4 != 0, uint(band[2]&15)
		if next.first > next.last || next.last > 63 || (next.first == 0) != (next.last == 0) ||
			(next.first > 0 && body[0] != 1) || next.shift > 13 {
			return malformed("scan header")
		}
	}
	for rest := body[1 : len(body)-3]; len(rest) > 0; rest = rest[2:] {
		if err := s.addPart(next, rest[0], rest[1]); err != nil {
			return err
		}
	}
	s.scans = append(s.scans, next)
	return nil
}

func (s *stream) addPart(to *scan, id, tables byte) error {
	// Some writers give two components one id; they are then taken in order.
	index := slices.IndexFunc(s.components, func(c *component) bool {
		return c.id == id && !slices.ContainsFunc(to.parts, func(p scanPart) bool { return p.component == c })
	})
	if index < 0 || tables>>4 > 3 || tables&15 > 3 {
		return malformed("scan header")
	}
	part := scanPart{component: s.components[index], dc: s.huffman[0][tables>>4], ac: s.huffman[1][tables&15]}
	if (part.dc == nil && to.first == 0 && !to.refining) || (part.ac == nil && to.last > 0) {
		return raster.Unsupported("JPEG without its Huffman tables (a Motion JPEG frame)")
	}
	if part.quantiser == nil {
		if part.quantiser = s.quantisers[part.slot]; part.quantiser == nil {
			return raster.Damaged("a JPEG quantisation table is missing")
		}
	}
	if to.shift == 0 {
		part.finished |= (1<<(to.last-to.first+1) - 1) << to.first
	}
	to.parts = append(to.parts, part)
	return nil
}

// decodeRow adds what the scan says about one row of units to the components' blocks.
func (s *scan) decodeRow(unitRow, unitsWide int) error {
	if len(s.parts) == 1 {
		s.decodeLoneRow(unitRow)
	} else {
		s.decodeInterleavedRow(unitsWide)
	}
	return s.bits.err()
}

func (s *scan) decodeInterleavedRow(unitsWide int) {
	for unit := range unitsWide {
		s.startUnit()
		for i := range s.parts {
			p := &s.parts[i]
			for y := range p.down {
				for x := range p.across {
					s.decodeBlock(p, &p.blocks[y*p.blocksWide+unit*p.across+x])
				}
			}
		}
	}
}

// decodeLoneRow is for a scan of one component. There each block is a unit, and the blocks that
// only pad the frame's units are not coded.
func (s *scan) decodeLoneRow(unitRow int) {
	p := &s.parts[0]
	for y := range min(p.down, ceilDiv(p.plane.Height, 8)-unitRow*p.down) {
		for x := range ceilDiv(p.plane.Width, 8) {
			s.startUnit()
			s.decodeBlock(p, &p.blocks[y*p.blocksWide+x])
		}
	}
}

func (s *scan) startUnit() {
	if s.restartPeriod > 0 && s.sinceRestart == s.restartPeriod {
		s.bits.restart()
		s.sinceRestart, s.emptyBlocks = 0, 0
		for i := range s.parts {
			s.parts[i].previousDC = 0
		}
	}
	s.sinceRestart++
}
