package tiff

import (
	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
	"flowrestore/cmd/flowrestore/internal/imagefile/ifd"
)

// The bits of NewSubfileType that mark what is not a page.
const (
	reducedImage     = 1
	transparencyMask = 4
)

// page is a directory, and its place among all the file's directories.
type page struct {
	*ifd.Directory
	index int
}

// findPage returns a page, counted from 0. It tells the picture whether more follow, and what else
// lies between this one and the next.
func findPage(picture *codec.Picture, first *ifd.Directory, number int) (found page, exists bool) {
	seen, count := map[int64]bool{}, 0
	for d := first; d != nil && !seen[d.NextAt]; d = d.Next() {
		switch kind := d.Int(ifd.NewSubfileType, 0); {
		case d == first, kind&(reducedImage|transparencyMask) == 0 && d.Has(ifd.ImageWidth):
			if count++; exists {
				picture.More = true
				return found, true
			}
			found, exists = page{d, len(seen)}, count > number
		case exists && kind&reducedImage == 0 && d.Has(ifd.ImageWidth):
			picture.Drop("a separate transparency mask was dropped")
		}
		if seen[d.NextAt] = true; d.HasNext() && d.Next() == nil {
			picture.Drop("it points to a further page, which is missing or damaged")
		}
	}
	return found, exists
}

// hasLayers spots Photoshop's layers, and those that other editors keep as child images.
func hasLayers(d *ifd.Directory) bool {
	child := d.Child(ifd.SubIFDs)
	return d.Has(ifd.PhotoshopLayers) || child != nil && child.Int(ifd.NewSubfileType, 0)&reducedImage == 0
}
