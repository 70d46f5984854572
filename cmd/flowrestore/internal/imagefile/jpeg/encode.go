package jpeg

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"

	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/cmd/flowrestore/internal/imagefile/raster"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
)

const (
	// largestSide is libjpeg's limit, a little under the format's, so that the file opens everywhere.
	largestSide = 65500
	// countedRows is about how many rows of blocks the Huffman tables are fitted to.
	countedRows = 32
)

// Encode writes a baseline JPEG with chroma at full size, at a quality from 1 to 100 on libjpeg's
// scale. It returns warnings for what JPEG cannot hold.
func Encode(ctx context.Context, w io.Writer, image *pixels.Image, metadata meta.Metadata, quality int) (warnings []string, err error) {
	if max(image.Width, image.Height) > largestSide {
		return nil, fmt.Errorf("the image is %dx%d, but JPEG's limit is %d pixels a side: write PNG or TIFF",
			image.Width, image.Height, largestSide)
	}
	segments, warnings := metadataSegments(metadata)
	e, coded := newEncoder(image, quality), &bitWriter{}
	segments = append(segments, e.frameSegments()...)
	for i, table := range e.fitTables() {
		coded.use(i, table)
		head := append([]byte{byte(i%2<<4 | i/2)}, table.counts[:]...)
		segments = append(segments, segment{markerHuffman, append(head, table.symbols...)})
	}
	coded.data = appendSegments([]byte{0xff, markerStart}, append(segments, e.scanSegment()))
	for top := 0; top < image.Height; top += 8 {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		e.codeRow(coded, top)
		if _, err := w.Write(coded.data); err != nil {
			return nil, err
		}
		coded.data = coded.data[:0]
	}
	coded.finish()
	_, err = w.Write(append(coded.data, 0xff, markerEnd))
	return append(pixelWarnings(image), warnings...), err
}

func pixelWarnings(image *pixels.Image) (warnings []string) {
	if pixels.HasAlpha(image) {
		warnings = append(warnings, "JPEG cannot hold transparency: the image was laid over white; write PNG or TIFF to keep it")
	}
	switch image.Sample {
	case pixels.U16:
		warnings = append(warnings, "JPEG cannot hold 16 bits: samples were rounded to 8; write PNG or TIFF to keep them")
	case pixels.F32:
		warnings = append(warnings, "JPEG cannot hold floating point: samples were clipped and rounded to 8 bits; write TIFF to keep them")
	}
	return warnings
}

func appendSegments(dst []byte, segments []segment) []byte {
	for _, s := range segments {
		dst = append(binary.BigEndian.AppendUint16(append(dst, 0xff, s.marker), uint16(len(s.data)+2)), s.data...)
	}
	return dst
}

// encoder turns rows of the image into blocks. Luma has the tables in slot 0, and both chromas those in slot 1.
type encoder struct {
	image      *pixels.Image
	steps      [3]jfif.Table
	perStep    [3][64]float32
	stride     int
	row        []float32
	planes     [][]float32 // eight rows of each component
	previousDC [3]int16
}

func slotOf(component int) int { return min(component, 1) }

func newEncoder(image *pixels.Image, quality int) *encoder {
	e := &encoder{image: image, steps: jfif.StandardTables(quality), stride: 8 * ceilDiv(image.Width, 8)}
	e.row = make([]float32, image.Width*pixels.Colours(image))
	for c := range pixels.Colours(image) {
		e.planes = append(e.planes, make([]float32, 8*e.stride))
		for i, step := range e.steps[c] {
			e.perStep[c][i] = 1 / float32(step)
		}
	}
	return e
}

func (e *encoder) slots() int { return min(len(e.planes), 2) }

func (e *encoder) frameSegments() []segment {
	var tables []byte
	for slot := range e.slots() {
		tables = append(tables, byte(slot))
		for _, place := range zigzag {
			tables = append(tables, byte(e.steps[slot][place]))
		}
	}
	frame := binary.BigEndian.AppendUint16([]byte{8}, uint16(e.image.Height))
	frame = append(binary.BigEndian.AppendUint16(frame, uint16(e.image.Width)), byte(len(e.planes)))
	for c := range e.planes {
		frame = append(frame, byte(c+1), 0x11, byte(slotOf(c)))
	}
	return []segment{{markerQuantisation, tables}, {markerBaseline, frame}}
}

func (e *encoder) scanSegment() segment {
	data := []byte{byte(len(e.planes))}
	for c := range e.planes {
		data = append(data, byte(c+1), byte(0x11*slotOf(c)))
	}
	return segment{markerScan, append(data, 0, 63, 0)}
}

// fitTables counts symbols on rows spread over the image, which saves a second pass over all of it.
func (e *encoder) fitTables() []huffmanTable {
	var counter symbolCounter
	spacing := ceilDiv(e.image.Height, 8*countedRows)
	for top := 0; top < e.image.Height; top += 8 * spacing {
		e.codeRow(&counter, top)
	}
	e.previousDC = [3]int16{}
	if spacing > 1 {
		counter.allowAll()
	}
	tables := make([]huffmanTable, 2*e.slots())
	for i := range tables {
		tables[i] = buildHuffmanTable(&counter[i])
	}
	return tables
}

func (e *encoder) codeRow(sink symbolSink, top int) {
	for y := range 8 {
		e.loadRow(y*e.stride, min(top+y, e.image.Height-1))
	}
	var b block
	for x := 0; x < e.stride; x += 8 {
		for c, plane := range e.planes {
			forwardDCT(&b, plane[x:], e.stride, &e.perStep[c])
			codeBlock(sink, slotOf(c), &b, e.previousDC[c])
			e.previousDC[c] = b[0]
		}
	}
}

// loadRow puts row y in the planes, repeating its last pixel to fill the last block.
func (e *encoder) loadRow(at, y int) {
	raster.OpaqueRow(e.row, e.image, y)
	if len(e.planes) == 3 {
		rgbToYCbCr(e.planes[0][at:], e.planes[1][at:], e.planes[2][at:], e.row)
	} else {
		for x, value := range e.row {
			e.planes[0][at+x] = value - midGrey
		}
	}
	for _, plane := range e.planes {
		for x := e.image.Width; x < e.stride; x++ {
			plane[at+x] = plane[at+x-1]
		}
	}
}
