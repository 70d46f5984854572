// Package jpeg reads and writes JPEG. libvips does the pixels. The segments are read and written
// here, since it does not tell the quantisation, and rebuilds EXIF.
package jpeg

// Signature starts every JPEG file.
const Signature = "\xff\xd8\xff"

const (
	markerBaseline     = 0xc0
	markerExtended     = 0xc1
	markerProgressive  = 0xc2
	markerFirstRestart = 0xd0
	markerLastRestart  = 0xd7
	markerStart        = 0xd8
	markerEnd          = 0xd9
	markerScan         = 0xda
	markerQuantisation = 0xdb
	markerJFIF         = 0xe0
	markerEXIF         = 0xe1 // XMP too
	markerICC          = 0xe2 // the index of images and ISO 21496-1 too
	markerPhotoshop    = 0xed
	markerAdobe        = 0xee
)

// unsupportedFrames names the coding processes that almost no program reads.
var unsupportedFrames = map[byte]string{
	0xc3: "lossless JPEG", 0xcb: "lossless JPEG", 0xf7: "JPEG-LS",
	0xc9: "arithmetic-coded JPEG", 0xca: "arithmetic-coded JPEG",
	0xc5: "hierarchical JPEG", 0xc6: "hierarchical JPEG", 0xc7: "hierarchical JPEG",
	0xcd: "hierarchical JPEG", 0xce: "hierarchical JPEG", 0xcf: "hierarchical JPEG",
}

// largestSegment is what a segment's 16-bit length leaves for its data.
const largestSegment = 0xffff - 2

func isRestart(marker byte) bool { return marker >= markerFirstRestart && marker <= markerLastRestart }

// zigzag maps the order in which coefficients are stored to their places in a block.
var zigzag = func() (order [64]uint8) {
	next := 0
	for diagonal := range 15 {
		for i := max(diagonal-7, 0); i <= min(diagonal, 7); i++ {
			x, y := i, diagonal-i
			if diagonal%2 == 1 {
				x, y = y, x
			}
			order[next] = uint8(8*y + x)
			next++
		}
	}
	return order
}()
