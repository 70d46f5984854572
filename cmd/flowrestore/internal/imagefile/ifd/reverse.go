package ifd

import "slices"

// Reversed returns a copy of an EXIF block in the other byte order, with nothing moved. The
// directories that are chained after the first are not converted.
func Reversed(block []byte, first *Directory) []byte {
	reversed := slices.Clone(block)
	// From the original each time, so that a value that two fields share is not reversed twice.
	reverse := func(at, size int64) {
		copy(reversed[at:], block[at:at+size])
		slices.Reverse(reversed[at : at+size])
	}
	copy(reversed, map[byte]string{'I': "MM", 'M': "II"}[block[0]])
	reverse(2, 2)
	reverse(4, 4)
	directories := []*Directory{first, first.Child(GPSIFD)}
	if camera := first.Child(ExifIFD); camera != nil {
		directories = append(directories, camera, camera.Child(InteropIFD))
	}
	for _, d := range slices.DeleteFunc(directories, func(d *Directory) bool { return d == nil }) {
		reverse(d.at-2, 2)
		for at := d.at; at < d.NextAt; at += 12 {
			reverse(at, 2)
			reverse(at+2, 2)
			reverse(at+4, 4)
		}
		for _, entry := range d.Entries {
			if entry.Size() > 4 {
				reverse(entry.At+8, 4)
			}
			size := entry.Type.size()
			if entry.Type == Rational || entry.Type == SignedRational {
				size /= 2
			}
			for at := entry.ValueAt; size > 1 && at < entry.ValueAt+entry.Size(); at += size {
				reverse(at, size)
			}
		}
	}
	return reversed
}
