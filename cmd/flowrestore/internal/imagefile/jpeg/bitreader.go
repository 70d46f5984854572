package jpeg

import "flowrestore/cmd/flowrestore/internal/imagefile/raster"

// bitReader reads a scan's coded data. Past the end or a marker it supplies zeros, so that the
// inner loops need no error paths; err tells afterwards whether any were used.
type bitReader struct {
	data    []byte
	held    uint64 // the next bits, from the top
	count   uint
	padding uint // how many zeros were supplied
	invalid bool
}

func (r *bitReader) fill() {
	for ; r.count <= 56; r.count += 8 {
		switch {
		case len(r.data) > 0 && r.data[0] != 0xff:
			r.held |= uint64(r.data[0]) << (56 - r.count)
			r.data = r.data[1:]
		case len(r.data) > 1 && r.data[1] == 0: // A zero follows each 0xff that is not a marker.
			r.held |= 0xff << (56 - r.count)
			r.data = r.data[2:]
		default:
			r.padding += 8
		}
	}
}

// take returns the next n bits, at most 16.
func (r *bitReader) take(n uint) int32 {
	if r.count < n {
		r.fill()
	}
	value := int32(r.held >> (64 - n))
	r.held, r.count = r.held<<n, r.count-n
	return value
}

// takeSigned returns a value of n bits, in which a leading 0 marks a negative one.
func (r *bitReader) takeSigned(n uint) int32 {
	value := r.take(n)
	negative := (2*value - 1<<n) >> 31
	return value + negative&(1-1<<n)
}

func (r *bitReader) symbol(d *huffmanDecoder) byte {
	if r.count < longestCode {
		r.fill()
	}
	found := d.short[r.held>>(64-shortCode)]
	if found.length == 0 {
		found = d.findLong(int32(r.held >> (64 - longestCode)))
		r.invalid = r.invalid || found.length == 0
	}
	r.held, r.count = r.held<<found.length, r.count-uint(found.length)
	return found.symbol
}

// restart moves past the next restart marker.
func (r *bitReader) restart() {
	if r.err() != nil {
		return
	}
	_, rest, _ := nextMarker(r.data)
	*r = bitReader{data: rest}
}

func (r *bitReader) err() error {
	overrun := r.padding > r.count
	switch {
	case overrun && len(r.data) <= 1:
		return raster.ErrCutShort
	case overrun || r.invalid:
		return malformed("pixel data")
	}
	return nil
}
