package meta

import (
	"math"

	"flowrestore/cmd/flowrestore/internal/imagefile/ifd"
)

// Resolution is in pixels per inch. The zero value means that the file does not say.
type Resolution struct {
	X, Y       float64
	AspectOnly bool // there is no unit: X and Y give only the shape of a pixel
}

// Lengths that files count pixels in, in inches.
const (
	Inch       = 1.0
	Centimetre = 1 / 2.54
	Metre      = 100 * Centimetre
	NoUnit     = 0.0
)

// TIFF's and EXIF's codes for the unit.
const (
	tiffNoUnit = 1 + iota
	tiffInch
	tiffCentimetre
)

// NewResolution converts from pixels per unit.
func NewResolution(x, y, unit float64) Resolution {
	switch {
	case x <= 0 || y <= 0 || (unit == NoUnit && x == y):
		return Resolution{}
	case unit == NoUnit:
		return Resolution{X: x, Y: y, AspectOnly: true}
	}
	return Resolution{X: perInch(x, unit), Y: perInch(y, unit)}
}

// perInch undoes the rounding that stores 300 per inch as 11811 per metre.
func perInch(count, unit float64) float64 {
	if whole := math.Round(count / unit); unit == Metre && math.Round(whole*unit) == count {
		return whole
	}
	return count / unit
}

// Known reports whether there is a resolution to write.
func (r Resolution) Known() bool { return r.X > 0 && r.Y > 0 }

// Or returns r, unless the other is more likely to be what someone chose. A file can have two, and
// programs that know none write 72 or 96.
func (r Resolution) Or(other Resolution) Resolution {
	weight := func(r Resolution) int {
		near := func(usual float64) bool { return math.Abs(r.X-usual) < 1 && math.Abs(r.Y-usual) < 1 }
		switch {
		case !r.Known():
			return 0
		case r.AspectOnly || near(72) || near(96):
			return 1
		}
		return 2
	}
	if weight(other) > weight(r) {
		return other
	}
	return r
}

// ResolutionIn reads the resolution fields of a TIFF or EXIF directory, which may be nil.
func ResolutionIn(directory *ifd.Directory) Resolution {
	if directory == nil {
		return Resolution{}
	}
	unit := Inch
	switch directory.Int(ifd.ResolutionUnit, tiffInch) {
	case tiffNoUnit:
		unit = NoUnit
	case tiffCentimetre:
		unit = Centimetre
	}
	return NewResolution(directory.Ratio(ifd.XResolution), directory.Ratio(ifd.YResolution), unit)
}

// Fields returns the resolution as TIFF and EXIF store it.
func (r Resolution) Fields(b *ifd.Builder) []ifd.Field {
	if !r.Known() {
		r = Resolution{X: 1, Y: 1, AspectOnly: true}
	}
	return []ifd.Field{
		b.Ratio(ifd.XResolution, r.X), b.Ratio(ifd.YResolution, r.Y), b.Shorts(ifd.ResolutionUnit, r.tiffUnit()),
	}
}

func (r Resolution) tiffUnit() int {
	if r.AspectOnly {
		return tiffNoUnit
	}
	return tiffInch
}
