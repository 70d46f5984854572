// Package heif reads HEIC and AVIF, which share a container, and writes AVIF. libvips has only AVIF's
// codec, so libheif reads the container of both, and with libde265 decodes HEIC.
package heif

/*
#cgo CFLAGS: -Wall -Wextra -Werror -Wno-unused-parameter
#include "bridge.h"
*/
import "C"

import (
	"bytes"
	"encoding/binary"
	"io"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unsafe"

	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/cmd/flowrestore/internal/imagefile/native"
	"flowrestore/cmd/flowrestore/internal/imagefile/vips"
	"flowrestore/internal/picture/pixels"
)

// HasBrand reports whether a file that starts with head says that it is of one of these kinds.
func HasBrand(head []byte, brands ...string) bool {
	if len(head) < 12 || string(head[4:8]) != "ftyp" {
		return false
	}
	end := min(max(int(binary.BigEndian.Uint32(head)), 8), len(head))
	for brand := range slices.Chunk(head[8:end], 4) {
		if slices.Contains(brands, string(brand)) {
			return true
		}
	}
	return false
}

var start = sync.OnceValue(func() error {
	addresses, err := native.Load(C.GoString(C.heif_functions), "libde265", "libheif")
	if err == nil {
		C.heif_start((*C.uintptr_t)(unsafe.Pointer(&addresses[0])))
	}
	return err
})

// DecodeHEIC reads a file's primary image.
func DecodeHEIC(source *io.SectionReader) (*codec.Picture, error) {
	return decode(source, func(file *C.Heif) (*codec.Rows, error) {
		if problem := C.heif_decode(file); problem != nil {
			return nil, failure(problem)
		}
		rows := &codec.Rows{Width: int(file.width), Height: int(file.height), Channels: 3 + int(file.alpha), Close: func() {}}
		if file.depth > 8 {
			rows.Sample = pixels.U16
		}
		rest := unsafe.Slice((*byte)(file.pixels), int(file.stride)*rows.Height)
		rows.Next = func() ([]byte, error) {
			row := rest[:rows.Width*rows.Channels*rows.Sample.Bytes()]
			if rest = rest[file.stride:]; rows.Sample == pixels.U16 {
				codec.Stretch(codec.View[uint16](row), int(file.depth))
			}
			return row, nil
		}
		return rows, nil
	})
}

// DecodeAVIF reads a file's primary image.
func DecodeAVIF(source *io.SectionReader) (*codec.Picture, error) {
	return decode(source, func(file *C.Heif) (*codec.Rows, error) {
		// libvips does not know an animation's brand, though it can read its still image.
		const brandAt, brandEnd = 8, 12
		still := codec.Join(io.NewSectionReader(source, 0, brandAt), codec.Section([]byte("avif")), io.NewSectionReader(source, brandEnd, source.Size()-brandEnd))
		image, err := vips.Open(still, "fail_on=error,unlimited=true")
		if err != nil {
			return nil, codec.ReadFailure(err)
		}
		rows := codec.RowsOf(image)
		rows.Next = func() ([]byte, error) {
			row, err := image.Row()
			if image.Sample == pixels.U16 {
				// libvips only shifts the bits up, which leaves white a little grey, and opaque not quite so.
				samples := codec.View[uint16](row)
				for i, value := range samples {
					samples[i] |= value >> file.depth
				}
			}
			return row, err
		}
		return rows, nil
	})
}

func decode(source *io.SectionReader, open func(*C.Heif) (*codec.Rows, error)) (*codec.Picture, error) {
	if err := start(); err != nil {
		return nil, err
	}
	data, err := codec.ReadAt(source, 0, source.Size())
	if err != nil {
		return nil, err
	}
	file := new(C.Heif)
	defer C.heif_close(file)
	if problem := C.heif_open(file, unsafe.Pointer(&data[0]), C.size_t(len(data))); problem != nil {
		return nil, failure(problem)
	}
	if err := codec.CheckClaim(int(file.width), int(file.height), source.Size()); err != nil {
		return nil, err
	}
	rows, err := open(file)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	picture := describe(file, data)
	layout := codec.Layout{Colours: 3, Premultiplied: file.premultiplied != 0}
	if file.grey != 0 && meta.ICCSpace(picture.Metadata.ICC) != "RGB" {
		layout.Colours = 1
	}
	if rows.Channels%2 == 0 {
		layout.Alpha = rows.Channels - 1
	}
	return picture, picture.Fill(rows, layout)
}

func failure(problem *C.char) error {
	return codec.Damaged("%s", strings.TrimSpace(C.GoString(problem)))
}

func describe(file *C.Heif, data []byte) *codec.Picture {
	block := func(b C.Block) []byte { return bytes.Clone(unsafe.Slice((*byte)(b.data), b.size)) }
	picture := &codec.Picture{Metadata: meta.Metadata{ICC: block(file.profile), XMP: block(file.xmp)}, AlreadyUpright: true}
	// The block starts with the distance to its header.
	if exif := block(file.exif); len(exif) > 4 {
		picture.Metadata.EXIF = exif[min(4+int64(binary.BigEndian.Uint32(exif)), int64(len(exif))):]
	}
	picture.Metadata = picture.Metadata.WithCICP(byte(file.primaries), byte(file.transfer))
	if picture.Metadata.Lossless = file.rgb != 0; file.depth > 8 {
		picture.Metadata.Depth = int(file.depth)
	}
	if file.images > 1 || HasBrand(data, "avis", "msf1") {
		picture.Drop("only the main image was read")
	}
	if file.attachments > 0 {
		picture.Drop("attached images, such as an HDR gain map or a depth map, were dropped")
	} else if gainMapItem.Match(data[:min(len(data), tablesSize)]) {
		picture.Drop(meta.DroppedGainMap)
	}
	return picture
}

// gainMapItem matches the entry of an ISO 21496-1 gain map in the table of items, which libheif passes over.
var gainMapItem = regexp.MustCompile(`(?s)infe.{6,10}tmap`)

// tablesSize is far more than the tables at the start of a file take.
const tablesSize = 256 << 10
