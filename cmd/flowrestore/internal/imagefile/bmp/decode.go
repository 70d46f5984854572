// Package bmp reads Windows bitmaps. gobmp decodes the pixels; this package checks the header's claims,
// and reads the resolution and the profile.
package bmp

import (
	"bufio"
	"encoding/binary"
	"errors"
	"image"
	"image/color"
	"io"
	"math/bits"
	"slices"

	"github.com/disintegration/imaging"
	"github.com/jsummers/gobmp"

	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/internal/picture/pixels"
)

const fileHeaderSize = 14

// The size of the second header is its version. Each from infoSize on extends the one before.
const (
	coreSize   = 12
	infoSize   = 40
	alphaSize  = 56
	os2Size    = 64
	latestSize = 124
)

// Values of the compression field.
const (
	runLength8  = 1
	runLength4  = 2
	masked      = 3
	alphaMasked = 6
)

// pixelsPerRunByte is far above the 128 that runs reach, to allow for skipped pixels, but still
// refuses a few bytes that skip a gigapixel.
const pixelsPerRunByte = 1 << 14

// HasSignature reports whether a file that starts with head is a bitmap. Two letters alone would
// match text too.
func HasSignature(head []byte) bool {
	return len(head) >= fileHeaderSize+4 && string(head[:2]) == "BM" &&
		slices.Contains([]uint32{coreSize, infoSize, 52, alphaSize, os2Size, 108, latestSize}, binary.LittleEndian.Uint32(head[fileHeaderSize:]))
}

// Decode reads a file for which HasSignature holds.
func Decode(source *io.SectionReader) (*codec.Picture, error) {
	head, picture := make([]byte, fileHeaderSize+latestSize), &codec.Picture{}
	n, _ := source.ReadAt(head, 0)
	layout, err := readHeader(picture, source, head[fileHeaderSize:])
	if err != nil {
		return nil, err
	}
	decoded, err := gobmp.Decode(bufio.NewReader(noEnd{codec.Join(codec.Section(head[:n]), io.NewSectionReader(source, int64(n), source.Size()-int64(n)))}))
	if feature, ok := errors.AsType[gobmp.UnsupportedError](err); ok {
		return nil, codec.Unsupported("this BMP (%s)", string(feature))
	} else if err != nil {
		return nil, codec.ReadFailure(err)
	}
	// A grey palette is how BMP stores a grey image.
	isColour := func(c color.Color) bool { r, g, b, _ := c.RGBA(); return r != g || g != b }
	if palette, ok := decoded.ColorModel().(color.Palette); ok && picture.Metadata.ICC == nil && !slices.ContainsFunc(palette, isColour) {
		layout.Colours = 1
	}
	size := decoded.Bounds().Size()
	picture.Allocate(size.X, size.Y, layout.Channels(), pixels.U8)
	for y := range size.Y {
		picture.Put(0, y, layout.Straighten(imaging.Crop(decoded, image.Rect(0, y, size.X, y+1)).Pix, 4, pixels.U8))
	}
	return picture, nil
}

// noEnd keeps gobmp from taking the end of a file that is cut short for the end of its runs.
type noEnd struct{ io.Reader }

func (r noEnd) Read(data []byte) (int, error) {
	n, err := r.Reader.Read(data)
	if err == io.EOF {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

// readHeader checks the second header, and may change it into one that gobmp takes. It returns which of
// red, green, blue and alpha the file has.
func readHeader(picture *codec.Picture, source *io.SectionReader, info []byte) (layout codec.Layout, err error) {
	short := func(at int) int { return int(binary.LittleEndian.Uint16(info[at:])) }
	long := func(at int) int { return int(int32(binary.LittleEndian.Uint32(info[at:]))) }
	width, height, depth, compression := short(4), short(6), short(10), 0
	if long(0) != coreSize {
		width, height, depth, compression = long(4), max(long(8), -long(8)), short(14), long(16)
		picture.Metadata.Resolution = meta.NewResolution(float64(long(24)), float64(long(28)), meta.Metre)
	}
	if compression == alphaMasked { // Its masks lie where a later header has them.
		info[0], info[16], compression = max(info[0], alphaSize), masked, masked
	}
	if layout.Colours = 3; compression == masked && long(0) >= alphaSize && long(52) != 0 {
		layout.Alpha = 3
	}
	if compression == masked && bits.OnesCount32(uint32(long(44))) > 8 {
		picture.Warn("channels of more than 8 bits were rounded to 8")
	}
	if embedded := "DEBM"; long(0) == latestSize && string(info[56:60]) == embedded {
		if picture.Metadata.ICC, err = codec.ReadAt(source, fileHeaderSize+int64(uint32(long(112))), int64(long(116))); err != nil {
			return layout, err
		}
	}
	if err := pixels.CheckSize("the image", width, height); err != nil {
		return layout, err
	}
	least := int64(width) * int64(height) * int64(depth) / 8
	if compression == runLength8 || compression == runLength4 {
		least = int64(width) * int64(height) / pixelsPerRunByte
	}
	return layout, codec.CheckRoom(width, height, least, source.Size())
}
