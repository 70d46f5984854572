// Package bmp reads Windows bitmaps. golang.org/x/image decodes plain pixels; this package adds what
// that lacks: the older headers, bit masks, run lengths, resolution and profiles.
package bmp

import (
	"encoding/binary"
	"io"
	"slices"

	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/cmd/flowrestore/internal/imagefile/raster"
	"flowrestore/internal/picture/pixels"
)

const fileHeaderSize = 14

// The size of the second header is its version. Each from infoSize on extends the one before.
const (
	coreSize   = 12
	infoSize   = 40
	alphaSize  = 56
	os2Size    = 64
	latestSize = 124
)

// Values of the compression field.
const (
	plain       = 0
	runLength8  = 1
	runLength4  = 2
	masked      = 3
	alphaMasked = 6
)

// HasSignature reports whether a file that starts with head is a bitmap. Two letters alone would
// match text too.
func HasSignature(head []byte) bool {
	return len(head) >= fileHeaderSize+4 && string(head[:2]) == "BM" &&
		slices.Contains([]uint32{coreSize, infoSize, 52, alphaSize, os2Size, 108, latestSize}, binary.LittleEndian.Uint32(head[fileHeaderSize:]))
}

type header struct {
	size          int64
	width, height int
	topDown       bool
	depth         int
	compression   uint32
	masks         [4]uint32 // red, green, blue, alpha
	pixelsAt      int64
	metadata      meta.Metadata
}

func readHeader(source *io.SectionReader) (header, error) {
	// Fields past the end of an older header are read, but not used.
	raw := make([]byte, fileHeaderSize+latestSize)
	n, _ := source.ReadAt(raw, 0)
	info := raw[fileHeaderSize:]
	short := func(at int) int { return int(binary.LittleEndian.Uint16(info[at:])) }
	long := func(at int) uint32 { return binary.LittleEndian.Uint32(info[at:]) }
	h := header{size: int64(long(0)), pixelsAt: int64(binary.LittleEndian.Uint32(raw[10:]))}
	if int64(n) < fileHeaderSize+h.size {
		return h, raster.ErrCutShort
	}
	if h.size == coreSize {
		h.width, h.height, h.depth = short(4), short(6), short(10)
	} else {
		h.width, h.height, h.depth, h.compression = int(int32(long(4))), int(int32(long(8))), short(14), long(16)
		h.topDown, h.height = h.height < 0, max(h.height, -h.height)
		h.metadata.Resolution = meta.NewResolution(float64(int32(long(24))), float64(int32(long(28))), meta.Metre)
	}
	h.setMasks([4]uint32{long(40), long(44), long(48), long(52)})
	if embedded := "DEBM"; h.size == latestSize && string(info[56:60]) == embedded {
		var err error
		if h.metadata.ICC, err = raster.ReadAt(source, fileHeaderSize+int64(long(112)), int64(long(116))); err != nil {
			return h, err
		}
	}
	return h, h.check()
}

func (h *header) setMasks(stated [4]uint32) {
	switch {
	case h.compression == masked || h.compression == alphaMasked:
		copy(h.masks[:3], stated[:])
		if h.compression == alphaMasked || h.size >= alphaSize {
			h.masks[3] = stated[3]
		}
	case h.depth == 16:
		h.masks = [4]uint32{0x7c00, 0x3e0, 0x1f}
	}
}

func (h *header) check() error {
	depths := map[uint32][]int{
		plain: {1, 2, 4, 8, 16, 24, 32}, runLength8: {8}, runLength4: {4}, masked: {16, 32}, alphaMasked: {16, 32},
	}
	const holdsJPEG, holdsPNG = 4, 5
	if h.compression == holdsJPEG || h.compression == holdsPNG {
		return raster.Unsupported("BMP that wraps a JPEG or PNG")
	}
	if !slices.Contains(depths[h.compression], h.depth) {
		return raster.Unsupported("%d-bit BMP with compression %d", h.depth, h.compression)
	}
	return pixels.CheckSize("the image", h.width, h.height)
}

// rowOf returns the place in the image of the row that is stored i-th.
func (h *header) rowOf(i int) int {
	if h.topDown {
		return i
	}
	return h.height - 1 - i
}

// rowBytes includes the padding to a multiple of four.
func (h *header) rowBytes() int { return (h.width*h.depth + 31) / 32 * 4 }
