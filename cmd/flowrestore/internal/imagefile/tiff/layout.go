// Package tiff reads and writes TIFF. libvips does the compression. The directory is read and
// written here, since it drops EXIF, and refuses tiled planes and depths such as 12 bits.
package tiff

import (
	"slices"

	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
	"flowrestore/cmd/flowrestore/internal/imagefile/ifd"
	"flowrestore/internal/picture/pixels"
)

// Signatures start TIFF and BigTIFF files, in either byte order.
var Signatures = []string{"II*\x00", "MM\x00*", "II+\x00", "MM\x00+"}

// Values of the Photometric field.
const (
	whiteIsZero = 0
	blackIsZero = 1
	rgb         = 2
	indexed     = 3
	cmyk        = 5
	yCbCr       = 6
	lab         = 8
)

// Values of the ExtraSamples field.
const (
	notAlpha           = 0
	premultipliedAlpha = 1
	straightAlpha      = 2
)

// mostSamples is for one pixel, extra channels included.
const mostSamples = 64

var coloursOf = map[int64]int{whiteIsZero: 1, blackIsZero: 1, rgb: 3, indexed: 1, cmyk: 4, yCbCr: 3, lab: 3}

// layout says what a stored pixel is.
type layout struct {
	codec.Layout
	width, height int
	photometric   int64
	samples       int // all of a pixel's
	depth         int
}

func parseLayout(d *ifd.Directory) (layout, error) {
	l := layout{
		width: dimension(d, ifd.ImageWidth, 0), height: dimension(d, ifd.ImageLength, 0),
		samples: dimension(d, ifd.SamplesPerPixel, 1), depth: dimension(d, ifd.BitsPerSample, 1),
		photometric: d.Int(ifd.Photometric, blackIsZero),
	}
	if !d.Has(ifd.Photometric) && l.samples >= 3 {
		l.photometric = rgb
	}
	l.Colours, l.Inverted = coloursOf[l.photometric], l.photometric == whiteIsZero
	const colourFilterArray, linearRaw = 32803, 34892
	const floatFormat, firstComplexFormat, lastComplexFormat = 3, 5, 6
	switch format := d.Int(ifd.SampleFormat, 1); {
	case l.photometric == colourFilterArray || l.photometric == linearRaw:
		return l, errRaw
	case l.Colours == 0:
		return l, codec.Unsupported("TIFF with photometric interpretation %d", l.photometric)
	case (l.photometric == yCbCr && l.depth != 8) || (l.photometric == lab && l.depth != 8 && l.depth != 16):
		return l, codec.Unsupported("YCbCr or Lab TIFF with %d-bit samples", l.depth)
	case l.samples < l.Colours || l.samples > mostSamples:
		return l, codec.Unsupported("TIFF with %d colours in %d channels", l.Colours, l.samples)
	case len(slices.Compact(d.Ints(ifd.BitsPerSample))) > 1:
		return l, codec.Unsupported("TIFF whose channels differ in depth")
	case format == firstComplexFormat || format == lastComplexFormat:
		return l, codec.Unsupported("TIFF with complex samples")
	case l.depth < 1 || (l.depth > 16 && l.depth != 32 && (l.depth != doubleDepth || format != floatFormat)):
		return l, codec.Unsupported("TIFF with %d-bit samples", l.depth)
	}
	l.findAlpha(d.Ints(ifd.ExtraSamples))
	return l, pixels.CheckSize("the image", l.width, l.height)
}

// dimension reads a count, capped so that it fits an int anywhere.
func dimension(d *ifd.Directory, tag ifd.Tag, fallback int) int {
	return int(min(d.Int(tag, int64(fallback)), 1<<31-1))
}

func (l *layout) findAlpha(extras []int64) {
	if extras == nil && l.samples == l.Colours+1 {
		extras = []int64{straightAlpha} // Old writers leave the field out.
	}
	if i := slices.IndexFunc(extras, func(kind int64) bool { return kind != notAlpha }); i >= 0 && l.Colours+i < l.samples {
		l.Alpha, l.Premultiplied = l.Colours+i, extras[i] == premultipliedAlpha
	}
}

// packed reports whether samples share bytes.
func (l *layout) packed() bool { return l.depth%8 != 0 }
