// Package webp reads and writes WebP. libvips does the pixels. The other chunks are read and written
// here, since it misses those that the header does not announce, and rebuilds EXIF.
package webp

import (
	"encoding/binary"
	"io"

	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
)

// riffHeaderSize covers "RIFF", the size of the rest, and "WEBP".
const riffHeaderSize = 12

// Decode reads a file's first frame.
func Decode(source *io.SectionReader) (*codec.Picture, error) {
	picture := &codec.Picture{}
	m := &picture.Metadata
	wanted := map[string]*[]byte{"ICCP": &m.ICC, "EXIF": &m.EXIF, "XMP ": &m.XMP}
	for at := int64(riffHeaderSize); ; {
		head, err := codec.ReadAt(source, at, 8)
		if err != nil {
			return picture, picture.Load(source, codec.CheckClaim) // which finds out if pixels are missing
		}
		size := int64(binary.LittleEndian.Uint32(head[4:]))
		m.Lossless = m.Lossless || string(head[:4]) == "VP8L"
		if block := wanted[string(head[:4])]; block != nil && *block == nil {
			if *block, err = codec.ReadAt(source, at+8, size); err != nil {
				return nil, err
			}
		}
		at += 8 + size + size%2
	}
}
