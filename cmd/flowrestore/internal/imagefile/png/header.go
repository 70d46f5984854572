package png

import (
	"encoding/binary"
	"slices"

	"flowrestore/cmd/flowrestore/internal/imagefile/raster"
	"flowrestore/internal/picture/pixels"
)

// PNG's colour types.
const (
	grey      = 0
	rgb       = 2
	indexed   = 3
	greyAlpha = 4
	rgba      = 6
)

var colourTypes = map[byte]struct {
	samples int
	depths  []int
}{
	grey:      {1, []int{1, 2, 4, 8, 16}},
	rgb:       {3, []int{8, 16}},
	indexed:   {1, []int{1, 2, 4, 8}},
	greyAlpha: {2, []int{8, 16}},
	rgba:      {4, []int{8, 16}},
}

// header is the IHDR chunk.
type header struct {
	width, height int
	depth         int
	colourType    byte
	samples       int // stored for each pixel
	interlaced    bool
}

func parseHeader(data []byte) (header, error) {
	if len(data) != 13 {
		return header{}, raster.Damaged("its PNG header is missing or of the wrong length")
	}
	h := header{
		width: int(binary.BigEndian.Uint32(data)), height: int(binary.BigEndian.Uint32(data[4:])),
		depth: int(data[8]), colourType: data[9], samples: colourTypes[data[9]].samples, interlaced: data[12] == 1,
	}
	if !slices.Contains(colourTypes[h.colourType].depths, h.depth) {
		return h, raster.Damaged("PNG has no colour type %d with %d bits", h.colourType, h.depth)
	}
	if data[10] != 0 || data[11] != 0 || data[12] > 1 {
		return h, raster.Damaged("its PNG header names an unknown compression, filter or interlace method")
	}
	return h, pixels.CheckSize("the image", h.width, h.height)
}

// rowBytes returns the stored size of so many pixels.
func (h header) rowBytes(count int) int { return (count*h.samples*h.depth + 7) / 8 }

// A pass is the pixels from (x, y) on, at a regular spacing.
type pass struct{ x, y, spacingX, spacingY int }

func (h header) passes() []pass {
	if !h.interlaced {
		return []pass{{0, 0, 1, 1}}
	}
	return []pass{{0, 0, 8, 8}, {4, 0, 8, 8}, {0, 4, 4, 8}, {2, 0, 4, 4}, {0, 2, 2, 4}, {1, 0, 2, 2}, {0, 1, 1, 2}}
}
