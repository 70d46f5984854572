package heif

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/cmd/flowrestore/internal/imagefile/raster"
	"flowrestore/cmd/flowrestore/internal/imagefile/vips"
)

// effort runs from 0 to 9. At 2, six megapixels already take ten seconds.
const effort = 1

// EncodeAVIF writes the image, and closes it.
func EncodeAVIF(ctx context.Context, w io.Writer, image *vips.Image, m meta.Metadata, quality int) error {
	image.SetBlob(vips.ICC, m.ICC)
	image.SetBlob(vips.XMP, m.XMP)
	exif, keep := m.EXIFWithResolution(), "icc:xmp"
	if exif != nil {
		keep = "all" // which makes up an EXIF block
	}
	saver := fmt.Sprintf(".avif[Q=%d,effort=%d,bitdepth=8,keep=%s]", quality, effort, keep)
	return image.Encode(ctx, saver, func(file []byte) error {
		box, err := replaceEXIF(file, exif)
		if err != nil {
			return err
		}
		return raster.WriteAll(w, file, box)
	})
}

// replaceEXIF points the file's EXIF item at a box that is to follow the file, and returns that box.
// Given the block itself, libvips would rebuild it, moving the maker's note and adding fields.
func replaceEXIF(file, exif []byte) ([]byte, error) {
	if exif == nil {
		return nil, nil
	}
	const itemStart, boxHeaderSize = "\x00\x00\x00\x06" + meta.EXIFPrefix, 8
	// An item's place is its offset, a count of one extent, that extent's own offset, and its length.
	place := func(at int) []byte { return append(binary.BigEndian.AppendUint32(nil, uint32(at)), 0, 1, 0, 0, 0, 0) }
	itemAt := bytes.LastIndex(file, []byte(itemStart))
	placeAt := bytes.Index(file, place(itemAt))
	if itemAt < 0 || placeAt < 0 {
		return nil, errors.New("libvips left no place for the EXIF data")
	}
	length := file[placeAt+copy(file[placeAt:], place(len(file)+boxHeaderSize)):]
	clear(file[itemAt:][:binary.BigEndian.Uint32(length)])
	item := append([]byte(itemStart), exif...)
	binary.BigEndian.PutUint32(length, uint32(len(item)))
	return slices.Concat(binary.BigEndian.AppendUint32(nil, uint32(boxHeaderSize+len(item))), []byte("mdat"), item), nil
}
