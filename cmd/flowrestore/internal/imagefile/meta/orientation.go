package meta

import "flowrestore/cmd/flowrestore/internal/imagefile/ifd"

// Orientation is EXIF's code, 1 to 8, for how stored pixels are turned to be seen upright.
// They are first mirrored, then transposed.
type Orientation int

// Upright pixels need no turning.
const Upright Orientation = 1

// OrientationOf returns what EXIF says, or failing that XMP.
func OrientationOf(m Metadata) Orientation {
	code := xmpOrientation(m.XMP)
	if first := EXIFDirectory(m.EXIF); first != nil {
		code = first.Int(ifd.Orientation, code)
	}
	if code < 1 || code > 8 {
		return Upright
	}
	return Orientation(code)
}

// MirrorsX reports whether each stored row is reversed.
func (o Orientation) MirrorsX() bool { return o == 2 || o == 3 || o == 7 || o == 8 }

// MirrorsY reports whether the order of the stored rows is reversed.
func (o Orientation) MirrorsY() bool { return o == 3 || o == 4 || o == 6 || o == 7 }

// Transposes reports whether stored rows become columns.
func (o Orientation) Transposes() bool { return o >= 5 }
