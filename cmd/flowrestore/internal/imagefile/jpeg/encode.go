package jpeg

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"

	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/cmd/flowrestore/internal/imagefile/raster"
	"flowrestore/cmd/flowrestore/internal/imagefile/vips"
)

// Fitting the Huffman tables to an image makes its file smaller, but holds 6 bytes a pixel.
const mostOptimisedPixels = 50_000_000

// Encode writes a baseline file, and closes the image. The warnings are for metadata that does not fit.
func Encode(ctx context.Context, w io.Writer, image *vips.Image, m meta.Metadata, quality int) (warnings []string, err error) {
	segments, warnings := metadataSegments(m)
	saver := fmt.Sprintf(".jpg[Q=%d,subsample_mode=off,optimize_coding=%t,keep=none]", quality, image.Width*image.Height <= mostOptimisedPixels)
	return warnings, image.Encode(ctx, saver, func(file []byte) error {
		start, rest := file[:2:2], file[2:]
		if rest[1] == markerJFIF {
			rest = rest[2+binary.BigEndian.Uint16(rest[2:]):]
		}
		return raster.WriteAll(w, appendSegments(start, segments), rest)
	})
}

func appendSegments(dst []byte, segments []segment) []byte {
	for _, s := range segments {
		dst = append(binary.BigEndian.AppendUint16(append(dst, 0xff, s.marker), uint16(2+len(s.data))), s.data...)
	}
	return dst
}
