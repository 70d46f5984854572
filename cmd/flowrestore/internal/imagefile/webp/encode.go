package webp

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"slices"

	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/cmd/flowrestore/internal/imagefile/vips"
)

// extendedChunkSize is that of VP8X: its name and size, then flags and the size of the canvas.
const extendedChunkSize = 8 + 10

// The flags of the VP8X chunk.
const (
	hasXMP = 4 << iota
	hasEXIF
	hasAlpha
	hasICC
)

// Encode writes the image, and closes it. Quality 100 is lossless.
func Encode(ctx context.Context, w io.Writer, image *vips.Image, m meta.Metadata, quality int) error {
	saver := fmt.Sprintf(".webp[Q=%d,smart_subsample,keep=none]", quality)
	if quality == 100 || m.Lossless {
		saver = ".webp[lossless,exact,effort=2,keep=none]"
	}
	return image.Encode(ctx, saver, func(file []byte) error {
		coded := file[riffHeaderSize:]
		if string(coded[:4]) == "VP8X" {
			coded = coded[extendedChunkSize:]
		}
		var flags byte
		if image.Channels%2 == 0 {
			flags = hasAlpha
		}
		optional := func(flag byte, name string, data []byte) []byte {
			if len(data) == 0 {
				return nil
			}
			flags |= flag
			return chunk(name, data)
		}
		profile := optional(hasICC, "ICCP", m.ICC)
		after := slices.Concat(optional(hasEXIF, "EXIF", m.EXIFWithResolution()), optional(hasXMP, "XMP ", m.XMP))
		side := func(size int) []byte { return binary.LittleEndian.AppendUint32(nil, uint32(size-1))[:3] }
		before := slices.Concat([]byte("WEBP"), chunk("VP8X", slices.Concat([]byte{flags, 0, 0, 0}, side(image.Width), side(image.Height))), profile)
		header := binary.LittleEndian.AppendUint32([]byte("RIFF"), uint32(len(before)+len(coded)+len(after)))
		return codec.WriteAll(w, header, before, coded, after)
	})
}

func chunk(name string, data []byte) []byte {
	return slices.Concat(binary.LittleEndian.AppendUint32([]byte(name), uint32(len(data))), data, make([]byte, len(data)%2))
}
