package heif

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/cmd/flowrestore/internal/imagefile/vips"
	"flowrestore/internal/picture/pixels"
)

// effort runs from 0 to 9. At 2, six megapixels already take ten seconds.
const effort = 1

// EncodeAVIF writes the image, and closes it. The warning is for samples that are too deep.
func EncodeAVIF(ctx context.Context, w io.Writer, image *vips.Image, m meta.Metadata, quality int) (warnings []string, err error) {
	depth := 8
	if image.Sample == pixels.U16 {
		if depth = m.Depth; depth != 10 && depth != 12 {
			depth = 10 // Fewer programs read 12.
			warnings = []string{"AVIF is not written with 16 bits: samples were rounded to 10; write PNG or TIFF to keep them"}
		}
	}
	primaries, transfer, named := m.PNGColour.Codes()
	if named = named && !m.PNGColour.IsSRGB(); named {
		if m.ICC = nil; !m.Lossless { // A lossless file gets a box of codes in any case.
			m.ICC = placeholder
		}
	}
	image.SetBlob(vips.ICC, m.ICC)
	image.SetBlob(vips.XMP, m.XMP)
	exif, keep := m.EXIFWithResolution(), "icc:xmp"
	if exif != nil {
		keep = "all" // which makes up an EXIF block
	}
	saver := fmt.Sprintf(".avif[Q=%d,lossless=%t,effort=%d,bitdepth=%d,keep=%s]", quality, m.Lossless, effort, depth, keep)
	return warnings, image.Encode(ctx, saver, func(file []byte) error {
		if named {
			if err := setColourCodes(file, primaries, transfer); err != nil {
				return err
			}
		}
		box, err := replaceEXIF(file, exif)
		if err != nil {
			return err
		}
		return codec.WriteAll(w, file, box)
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
