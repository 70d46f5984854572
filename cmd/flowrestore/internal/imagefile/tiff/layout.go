// Package tiff reads and writes TIFF a row at a time. The decoder in golang.org/x/image lacks
// planar files, floating point, CMYK and metadata.
package tiff

import (
	"slices"

	"flowrestore/cmd/flowrestore/internal/imagefile/ifd"
	"flowrestore/cmd/flowrestore/internal/imagefile/raster"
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
)

// Values of the SampleFormat field.
const (
	unsignedSamples = 1
	floatSamples    = 3
)

// Values of the ExtraSamples field.
const (
	notAlpha           = 0
	premultipliedAlpha = 1
	straightAlpha      = 2
)

// mostSamples is for one pixel, extra channels included.
const mostSamples = 64

var coloursOf = map[int64]int{whiteIsZero: 1, blackIsZero: 1, rgb: 3, indexed: 1, cmyk: 4, yCbCr: 3}

var unsupportedColours = map[int64]string{
	4: "a transparency mask", 8: "Lab colour", 9: "Lab colour", 10: "Lab colour",
	32803: "raw sensor data", 34892: "raw sensor data", 32844: "LogLuv colour", 32845: "LogLuv colour",
}

// layout says what a stored pixel is.
type layout struct {
	width, height int
	photometric   int64
	samples       int // all of a pixel's
	colours       int // those that come before the extra ones
	alpha         int // the index of the sample that is alpha, or 0
	premultiplied bool
	depth         int
	float         bool
}

func parseLayout(d *ifd.Directory) (layout, error) {
	l := layout{
		width: dimension(d, ifd.ImageWidth, 0), height: dimension(d, ifd.ImageLength, 0),
		samples: dimension(d, ifd.SamplesPerPixel, 1), depth: dimension(d, ifd.BitsPerSample, 1),
		photometric: d.Int(ifd.Photometric, blackIsZero),
		float:       d.Int(ifd.SampleFormat, unsignedSamples) == floatSamples,
	}
	if !d.Has(ifd.Photometric) && l.samples >= 3 {
		l.photometric = rgb
	}
	l.colours = coloursOf[l.photometric]
	if feature, known := unsupportedColours[l.photometric]; known {
		return l, raster.Unsupported("TIFF with %s", feature)
	}
	switch {
	case l.colours == 0:
		return l, raster.Unsupported("TIFF with photometric interpretation %d", l.photometric)
	case l.samples < l.colours || l.samples > mostSamples:
		return l, raster.Unsupported("TIFF with %d colours in %d channels", l.colours, l.samples)
	case l.photometric == indexed && (l.samples > 1 || l.depth > 8):
		return l, raster.Unsupported("TIFF with a palette and either alpha or more than 256 colours")
	}
	l.findAlpha(d.Ints(ifd.ExtraSamples))
	if err := l.checkSamples(d); err != nil {
		return l, err
	}
	return l, pixels.CheckSize("the image", l.width, l.height)
}

// dimension reads a count, capped so that it fits an int anywhere.
func dimension(d *ifd.Directory, tag ifd.Tag, fallback int) int {
	return int(min(d.Int(tag, int64(fallback)), 1<<31-1))
}

func (l *layout) findAlpha(extras []int64) {
	if extras == nil && l.samples == l.colours+1 {
		extras = []int64{straightAlpha} // Old writers leave the field out.
	}
	if i := slices.IndexFunc(extras, func(kind int64) bool { return kind != notAlpha }); i >= 0 && l.colours+i < l.samples {
		l.alpha, l.premultiplied = l.colours+i, extras[i] == premultipliedAlpha
	}
}

func (l *layout) checkSamples(d *ifd.Directory) error {
	const undefinedSamples = 4 // to be read as unsigned
	format := d.Int(ifd.SampleFormat, unsignedSamples)
	switch {
	case len(slices.Compact(d.Ints(ifd.BitsPerSample))) > 1 || len(slices.Compact(d.Ints(ifd.SampleFormat))) > 1:
		return raster.Unsupported("TIFF whose channels differ in depth")
	case format != unsignedSamples && format != floatSamples && format != undefinedSamples:
		return raster.Unsupported("TIFF with signed or complex samples")
	case l.float && l.depth != 16 && l.depth != 32 && l.depth != 64:
		return raster.Unsupported("TIFF with %d-bit floating point", l.depth)
	case !l.float && (l.depth < 1 || l.depth > 16) && l.depth != 32:
		return raster.Unsupported("TIFF with %d-bit integers", l.depth)
	}
	return nil
}

// sample returns the type that holds the stored samples.
func (l *layout) sample() pixels.Sample {
	switch {
	case l.float || l.depth > 16:
		return pixels.F32
	case l.depth > 8:
		return pixels.U16
	}
	return pixels.U8
}

// alphas returns the number of alpha channels that are read: 0 or 1.
func (l *layout) alphas() int { return min(l.alpha, 1) }
