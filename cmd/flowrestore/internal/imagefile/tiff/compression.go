package tiff

import (
	"bufio"
	"fmt"
	"io"

	"github.com/klauspost/compress/zlib"
	"golang.org/x/image/tiff/lzw"

	"flowrestore/cmd/flowrestore/internal/imagefile/raster"
)

// Values of the Compression field.
const (
	uncompressed = 1
	lzwCoded     = 5
	jpegCoded    = 7
	deflated     = 8
	packBits     = 32773
	oldDeflated  = 32946
)

// bestRatios holds the most that each method can expand its data.
var bestRatios = map[int64]int64{
	uncompressed: 1,
	packBits:     64,   // two bytes for 128
	lzwCoded:     2731, // twelve bits for under 4096 bytes
	jpegCoded:    2048, // a bit for a block of luma, and the chroma that goes with it
	deflated:     raster.DeflateRatio,
	oldDeflated:  raster.DeflateRatio,
}

var unsupportedCompressions = map[int64]string{
	2: "CCITT fax", 3: "CCITT fax", 4: "CCITT fax", 6: "old-style JPEG", 34712: "JPEG 2000",
	34887: "LERC", 34925: "LZMA", 50000: "Zstandard", 50001: "WebP", 50002: "JPEG XL", 52546: "JPEG XL",
}

func checkCompression(method int64) error {
	if bestRatios[method] > 0 {
		return nil
	}
	name, known := unsupportedCompressions[method]
	if !known {
		name = fmt.Sprintf("type %d", method)
	}
	return raster.Unsupported("TIFF with %s compression", name)
}

// decompressor reads one strip or tile after another, reusing its buffers: strips are often a single row.
type decompressor struct {
	io.Reader
	buffered bufio.Reader
	inflater io.ReadCloser
}

func (d *decompressor) open(method int64, stored io.Reader) (err error) {
	d.buffered.Reset(stored)
	switch method {
	case uncompressed:
		d.Reader = &d.buffered
	case packBits:
		d.Reader = &packBitsReader{source: &d.buffered}
	case lzwCoded:
		// Every stream starts with the clear code, which shows the order of its bits.
		if start, _ := d.buffered.Peek(2); len(start) == 2 && start[0] == 0 && start[1]&1 == 1 {
			return raster.Unsupported("TIFF with old-style LZW compression")
		}
		d.Reader = lzw.NewReader(&d.buffered, lzw.MSB, 8)
	default:
		if reusable, ok := d.inflater.(zlib.Resetter); ok {
			err = reusable.Reset(&d.buffered, nil)
		} else {
			d.inflater, err = zlib.NewReader(&d.buffered)
		}
		d.Reader = d.inflater
	}
	if err != nil {
		return raster.ReadFailure(err)
	}
	return nil
}

// packBitsReader expands runs. Each starts with a signed count: of literal bytes if it is not
// negative, else of repeats of one byte.
type packBitsReader struct {
	source  *bufio.Reader
	run     [128]byte
	pending []byte
}

func (r *packBitsReader) Read(p []byte) (int, error) {
	for len(r.pending) == 0 {
		if err := r.nextRun(); err != nil {
			return 0, err
		}
	}
	n := copy(p, r.pending)
	r.pending = r.pending[n:]
	return n, nil
}

func (r *packBitsReader) nextRun() error {
	const padding = -128
	head, err := r.source.ReadByte()
	count := int(int8(head))
	if err != nil || count == padding {
		return err
	}
	run := r.run[:max(count, -count)+1]
	if count >= 0 {
		_, err = io.ReadFull(r.source, run)
	} else {
		run[0], err = r.source.ReadByte()
		for i := range run {
			run[i] = run[0]
		}
	}
	if err == nil {
		r.pending = run
	}
	return err
}
