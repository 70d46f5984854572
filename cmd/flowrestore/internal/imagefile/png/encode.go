package png

import (
	"context"
	"io"
	"slices"

	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/cmd/flowrestore/internal/imagefile/vips"
)

// Photos gain much from a filter, and little from a longer search for matches.
const saver = ".png[compression=2,filter=paeth,keep=none]"

// Encode writes the image, and closes it.
func Encode(ctx context.Context, w io.Writer, image *vips.Image, m meta.Metadata) error {
	return image.Encode(ctx, saver, func(file []byte) error {
		chunks, err := listChunks(codec.Section(file))
		if err != nil {
			return err
		}
		// Between the header and the pixels, libvips has put a resolution that it made up.
		header, first := chunks[0], chunks[slices.IndexFunc(chunks, func(c chunk) bool { return c.name == "IDAT" })]
		return codec.WriteAll(w, file[:header.at+header.size+4], metadataChunks(m), file[first.at-8:])
	})
}
