package webp

import (
	"bytes"
	"encoding/binary"
	"io"

	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/cmd/flowrestore/internal/imagefile/raster"
)

// In a VP8X chunk: flags, then the canvas's size. In an ANMF chunk: the frame's place, size and
// timing, then its own chunks.
const (
	extendedHeaderSize, canvasSizeAt = 10, 4
	frameHeaderSize, frameSizeAt     = 16, 6
	alphaFlag                        = 0x10
)

// Decode reads a file for which HasSignature holds.
func Decode(source *io.SectionReader) (*raster.Picture, error) {
	head, err := raster.ReadAt(source, 0, riffHeaderSize)
	if err != nil {
		return nil, err
	}
	data, err := raster.ReadAt(source, riffHeaderSize, int64(binary.LittleEndian.Uint32(head[4:]))-4)
	if err != nil {
		return nil, err
	}
	found, err := parseChunks(data)
	if err != nil {
		return nil, err
	}
	// Copies, so that the metadata does not keep the whole file in memory.
	picture := &raster.Picture{Metadata: meta.Metadata{
		ICC: bytes.Clone(found["ICCP"]), EXIF: bytes.Clone(found["EXIF"]), XMP: bytes.Clone(found["XMP "]),
	}}
	extended := found["VP8X"]
	if found["ANMF"] != nil {
		picture.Warn("only the first frame of the animation was read")
		if found, err = firstFrame(extended, found["ANMF"]); err != nil {
			return nil, err
		}
	}
	switch {
	case found["VP8L"] != nil:
		err = decodeLossless(picture, found["VP8L"])
	case found["VP8 "] != nil:
		err = decodeLossy(picture, found["VP8 "], found["ALPH"])
	default:
		err = raster.Damaged("it has no pixel data")
	}
	if err != nil {
		return nil, err
	}
	return picture, nil
}

func firstFrame(extended, frame []byte) (chunks, error) {
	if len(extended) < extendedHeaderSize || len(frame) < frameHeaderSize {
		return nil, raster.Damaged("its animation header is not valid")
	}
	if !bytes.Equal(extended[canvasSizeAt:][:6], frame[frameSizeAt:][:6]) {
		return nil, raster.Unsupported("animated WebP whose first frame is smaller than its canvas")
	}
	return parseChunks(frame[frameHeaderSize:])
}
