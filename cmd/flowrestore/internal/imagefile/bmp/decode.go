package bmp

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"image"
	"io"
	"math/bits"

	"github.com/disintegration/imaging"
	"golang.org/x/image/bmp"

	"flowrestore/cmd/flowrestore/internal/imagefile/raster"
	"flowrestore/internal/picture/pixels"
)

// Decode reads a file for which HasSignature holds.
func Decode(source *io.SectionReader) (*raster.Picture, error) {
	h, err := readHeader(source)
	if err != nil {
		return nil, err
	}
	runs := h.compression == runLength8 || h.compression == runLength4
	least := int64(h.rowBytes()) * int64(h.height)
	if runs {
		least = int64(h.width) * int64(h.height) / pixelsPerRunByte
	}
	if err := raster.CheckRoom(h.width, h.height, least, source.Size()-h.pixelsAt); err != nil {
		return nil, err
	}
	picture := &raster.Picture{Metadata: h.metadata}
	data := bufio.NewReader(io.NewSectionReader(source, h.pixelsAt, source.Size()-h.pixelsAt))
	switch {
	case h.depth <= 8:
		err = readIndexed(picture, &h, source, data, runs)
	case h.depth == 16 || h.compression != plain:
		err = readMasked(picture, &h, data)
	default:
		err = readTrueColour(picture, &h, data)
	}
	if err != nil {
		return nil, err
	}
	return picture, nil
}

// decodePlain shows x/image the pixels under the one header that it is sure to take.
func decodePlain(h *header, data io.Reader) (image.Image, error) {
	height, paletteSize := h.height, 0
	if h.topDown {
		height = -height
	}
	if h.depth <= 8 {
		paletteSize = 4 << h.depth
	}
	head := make([]byte, fileHeaderSize+infoSize+paletteSize)
	copy(head, "BM")
	const onePlane = 1
	for i, value := range []int{len(head), infoSize, h.width, height, h.depth<<16 | onePlane} {
		binary.LittleEndian.PutUint32(head[fileHeaderSize-4+4*i:], uint32(value))
	}
	decoded, err := bmp.Decode(io.MultiReader(bytes.NewReader(head), data))
	if err != nil {
		return nil, raster.ReadFailure(err)
	}
	return decoded, nil
}

func readTrueColour(picture *raster.Picture, h *header, data io.Reader) error {
	decoded, err := decodePlain(h, data)
	if err != nil {
		return err
	}
	picture.Allocate(h.width, h.height, 3, pixels.U8)
	for y := range h.height {
		row := imaging.Crop(decoded, image.Rect(0, y, h.width, y+1)).Pix
		picture.Put(0, y, raster.Layout{Colours: 3}.Straighten(row, 4, pixels.U8))
	}
	return nil
}

func readMasked(picture *raster.Picture, h *header, data io.Reader) error {
	masks := h.masks[:3+min(h.masks[3], 1)]
	picture.Allocate(h.width, h.height, len(masks), pixels.U8)
	row := make([]byte, h.width*len(masks))
	for _, mask := range masks {
		if bits.OnesCount32(mask) > 8 {
			picture.Warn("channels of more than 8 bits were rounded to 8")
			break
		}
	}
	stored := make([]byte, h.rowBytes()+2) // with room to load a 16-bit pixel as 32
	for i := range h.height {
		if _, err := io.ReadFull(data, stored[:h.rowBytes()]); err != nil {
			return raster.ReadFailure(err)
		}
		for c, mask := range masks {
			scale := 0xff / float64(max(mask, 1))
			for x := range h.width {
				row[x*len(masks)+c] = byte(float64(binary.LittleEndian.Uint32(stored[x*h.depth/8:])&mask)*scale + 0.5)
			}
		}
		picture.Put(0, h.rowOf(i), row)
	}
	return nil
}

func readIndexed(picture *raster.Picture, h *header, source *io.SectionReader, data *bufio.Reader, runs bool) error {
	palette, err := readPalette(source, h)
	if err != nil {
		return err
	}
	picture.Allocate(h.width, h.height, palette.PixelBytes, pixels.U8)
	row := make([]byte, h.width*palette.PixelBytes)
	put := func(y int, indices []byte) { picture.Put(0, y, palette.Expand(row, indices)) }
	if runs {
		return readRuns(h, data, put)
	}
	decoded, err := decodePlain(h, data)
	if err != nil {
		return err
	}
	indexed := decoded.(*image.Paletted)
	for y := range h.height {
		put(y, indexed.Pix[y*indexed.Stride:][:h.width])
	}
	return nil
}

// readPalette makes a grey palette if it can, since that is how BMP stores a grey image.
func readPalette(source *io.SectionReader, h *header) (*raster.Palette, error) {
	at, entrySize := fileHeaderSize+h.size, int64(4)
	if h.size == coreSize {
		entrySize = 3
	}
	count := min((h.pixelsAt-at)/entrySize, 1<<h.depth)
	if count < 1 {
		return nil, raster.Damaged("its palette is missing")
	}
	stored, err := raster.ReadAt(source, at, count*entrySize)
	if err != nil {
		return nil, err
	}
	colour, grey, isGrey := raster.NewPalette(3), raster.NewPalette(1), h.metadata.ICC == nil
	for i := range int(count) {
		bgr := stored[i*int(entrySize):]
		copy(colour.Entry(i), []byte{bgr[2], bgr[1], bgr[0]})
		grey.Colours[i] = bgr[0]
		isGrey = isGrey && bgr[0] == bgr[1] && bgr[1] == bgr[2]
	}
	if isGrey {
		return grey, nil
	}
	return colour, nil
}
