package png

import (
	"bytes"
	"encoding/binary"

	"flowrestore/cmd/flowrestore/internal/imagefile/raster"
	"flowrestore/internal/picture/pixels"
)

// expander turns stored rows into pixels: palettes, grey below 8 bits, colour keys, byte order.
type expander struct {
	header
	channels     int
	sample       pixels.Sample
	palette      *raster.Palette
	key          []byte // the stored pixel that stands for transparency
	indices, row []byte
}

// newExpander takes the PLTE and tRNS chunks, which may be nil.
func newExpander(h header, colours, transparency []byte) (*expander, error) {
	e := &expander{header: h, channels: h.samples}
	if h.depth == 16 {
		e.sample = pixels.U16
	}
	keyed := (h.colourType == grey || h.colourType == rgb) && len(transparency) == 2*h.samples
	switch {
	case h.colourType == indexed:
		if len(colours) == 0 || len(colours)%3 != 0 || len(colours) > 3*256 {
			return nil, raster.Damaged("its palette is missing or of the wrong length")
		}
		e.palette = colourPalette(colours, transparency)
	case h.depth < 8 && keyed:
		e.palette = greyPalette(h.depth, 2)
		e.palette.Entry(int(transparency[1]) & (1<<h.depth - 1))[1] = 0
	case h.depth < 8:
		e.palette = greyPalette(h.depth, 1)
	case keyed:
		for c := range h.samples {
			e.key = append(e.key, transparency[2*c+2-h.depth/8:2*c+2]...)
		}
		e.channels++
	}
	if e.palette != nil {
		e.channels = e.palette.PixelBytes
	}
	e.indices, e.row = make([]byte, h.width), make([]byte, h.width*e.channels*e.sample.Bytes())
	return e, nil
}

func colourPalette(colours, alphas []byte) *raster.Palette {
	palette := raster.NewPalette(3 + min(len(alphas), 1))
	for i := range 256 {
		pixel := [4]byte{3: 0xff}
		copy(pixel[:3], colours[min(3*i, len(colours)):])
		copy(pixel[3:], alphas[min(i, len(alphas)):])
		copy(palette.Entry(i), pixel[:])
	}
	return palette
}

func greyPalette(depth, channels int) *raster.Palette {
	palette, white := raster.NewPalette(channels), 1<<depth-1
	for i := range white + 1 {
		copy(palette.Entry(i), []byte{byte(i * 0xff / white), 0xff})
	}
	return palette
}

// expand returns count pixels, valid until the next call. It leaves stored as it is.
func (e *expander) expand(stored []byte, count int) []byte {
	if e.palette != nil {
		raster.Unpack(e.indices[:count], stored, e.depth)
		return e.palette.Expand(e.row, e.indices[:count])
	}
	row := append(e.row[:0], stored...)
	if e.key != nil {
		row = e.appendKeyed(e.row[:0], stored)
	}
	raster.Reorder(row, e.sample.Bytes(), binary.BigEndian)
	return row
}

func (e *expander) appendKeyed(row, stored []byte) []byte {
	for size := len(e.key); len(stored) > 0; stored = stored[size:] {
		alpha := "\xff\xff"
		if bytes.Equal(stored[:size], e.key) {
			alpha = "\x00\x00"
		}
		row = append(append(row, stored[:size]...), alpha[:e.sample.Bytes()]...)
	}
	return row
}
