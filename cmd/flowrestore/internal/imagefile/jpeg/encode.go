package jpeg

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"

	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/cmd/flowrestore/internal/imagefile/vips"
)

// Fitting the Huffman tables to an image makes its file smaller, but holds 6 bytes a pixel.
const mostOptimisedPixels = 50_000_000

// Encode writes a baseline file, and closes the image. The warnings are for metadata that does not fit.
func Encode(ctx context.Context, w io.Writer, image *vips.Image, m meta.Metadata, quality int) (warnings []string, err error) {
	segments, warnings := metadataSegments(m)
	return warnings, encodePixels(ctx, image, quality, func(coded []byte) error {
		head := appendSegments([]byte{0xff, markerStart}, segments)
		if m.GainMap == nil {
			return codec.WriteAll(w, head, coded)
		}
		return codec.WriteAll(w, announceGainMap(head, len(coded), m.GainMap), coded, m.GainMap.JPEG)
	})
}

// encodePixels closes the image, and passes to use all of a file that follows its metadata.
func encodePixels(ctx context.Context, image *vips.Image, quality int, use func(coded []byte) error) error {
	saver := fmt.Sprintf(".jpg[Q=%d,subsample_mode=off,optimize_coding=%t,keep=none]", quality, image.Width*image.Height <= mostOptimisedPixels)
	return image.Encode(ctx, saver, func(file []byte) error {
		if file = file[2:]; file[1] == markerJFIF {
			file = file[2+binary.BigEndian.Uint16(file[2:]):]
		}
		return use(file)
	})
}

func appendSegments(dst []byte, segments []segment) []byte {
	for _, s := range segments {
		dst = append(binary.BigEndian.AppendUint16(append(dst, 0xff, s.marker), uint16(2+len(s.data))), s.data...)
	}
	return dst
}
