package bmp

import (
	"io"

	"flowrestore/cmd/flowrestore/internal/imagefile/raster"
)

// pixelsPerRunByte is far above the 128 that runs reach, to allow for skipped pixels, but still
// refuses a few bytes that skip a gigapixel.
const pixelsPerRunByte = 1 << 14

// A pair of bytes is a count and a value to repeat. A count of 0 makes the value one of these, or
// else the number of literal pixels that follow.
const (
	endOfRow = iota
	endOfImage
	skip
)

// runReader keeps any error for the main loop to find.
type runReader struct {
	*header
	data    io.Reader
	put     func(y int, indices []byte)
	indices []byte
	x, rows int
	buffer  [256]byte
	err     error
}

// readRuns passes every row to put. Skipped pixels get index 0.
func readRuns(h *header, data io.Reader, put func(y int, indices []byte)) error {
	r := &runReader{header: h, data: data, put: put, indices: make([]byte, h.width)}
	for r.rows < h.height && r.err == nil {
		pair := [2]byte(r.read(2))
		switch count, value := int(pair[0]), pair[1]; {
		case count > 0:
			for i := range r.buffer[:count] {
				r.buffer[i] = value
			}
			r.paint(r.buffer[:], count)
		case value == endOfRow:
			r.x = 0
			r.finishRows(1)
		case value == endOfImage:
			r.finishRows(h.height)
		case value == skip:
			by := r.read(2)
			r.x = min(r.x+int(by[0]), h.width)
			r.finishRows(int(by[1]))
		default:
			r.paint(r.read((int(value)*h.depth+15)/16*2), int(value))
		}
	}
	return r.err
}

func (r *runReader) read(count int) []byte {
	data := r.buffer[:count]
	if _, err := io.ReadFull(r.data, data); err != nil {
		clear(data)
		r.err = raster.ReadFailure(err)
	}
	return data
}

// paint drops what runs past the row: some writers code its padding too.
func (r *runReader) paint(packed []byte, count int) {
	end := min(r.x+count, r.width)
	raster.Unpack(r.indices[r.x:end], packed, r.depth)
	r.x = end
}

func (r *runReader) finishRows(count int) {
	for end := min(r.rows+count, r.height); r.rows < end; r.rows++ {
		r.put(r.rowOf(r.rows), r.indices)
		clear(r.indices)
	}
}
