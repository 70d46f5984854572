package imagefile

import (
	"context"
	"errors"
	"fmt"
	goimage "image"
	"image/png"
	"io"

	"flowrestore/internal/imagefile/atomicfile"
	"flowrestore/internal/pixels"
)

// WriteOptions says how to write an image.
type WriteOptions struct {
	Format    Format
	Overwrite bool
	Quality   int
}

// Write writes an 8-bit image as PNG.
func Write(ctx context.Context, path string, image *pixels.Image, metadata Metadata, options WriteOptions) (warnings []string, err error) {
	if options.Format != PNG || image.Sample != pixels.U8 {
		return nil, errors.New("only 8-bit PNG can be written")
	}
	rgba := goimage.NewNRGBA(goimage.Rect(0, 0, image.Width, image.Height))
	for y := range image.Height {
		for x := range image.Width {
			in, out := pixels.Row(image, y)[x*image.Channels:], rgba.Pix[rgba.PixOffset(x, y):]
			for c := range 3 {
				out[c] = in[c%pixels.Colours(image)]
			}
			if out[3] = 255; pixels.HasAlpha(image) {
				out[3] = in[image.Channels-1]
			}
		}
	}
	return nil, WriteAtomically(ctx, path, options.Overwrite, func(w io.Writer) error { return png.Encode(w, rgba) })
}

// WriteAtomically creates a file whole or not at all. Errors name the path.
func WriteAtomically(ctx context.Context, path string, overwrite bool, write func(io.Writer) error) error {
	if err := atomicfile.Write(ctx, path, overwrite, write); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}
