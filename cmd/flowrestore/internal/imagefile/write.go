package imagefile

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"flowrestore/cmd/flowrestore/internal/imagefile/atomicfile"
	"flowrestore/cmd/flowrestore/internal/imagefile/heif"
	"flowrestore/cmd/flowrestore/internal/imagefile/jpeg"
	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/cmd/flowrestore/internal/imagefile/png"
	"flowrestore/cmd/flowrestore/internal/imagefile/tiff"
	"flowrestore/cmd/flowrestore/internal/imagefile/vips"
	"flowrestore/cmd/flowrestore/internal/imagefile/webp"
	"flowrestore/internal/picture/pixels"
)

// DefaultQuality is high because a restored photo should not gain new artefacts.
const DefaultQuality = 95

// WriteOptions says how to write an image.
type WriteOptions struct {
	Format    Format // "" means the one that the path's extension names
	Overwrite bool
	Quality   int // of a lossy format, from 1 to 100; 0 means DefaultQuality
}

// Write writes an upright image as WriteAtomically does. The sizes, resolution and orientation
// that the metadata repeats are made true of it. The warnings say what the format could not hold.
func Write(ctx context.Context, path string, image *pixels.Image, metadata Metadata, options WriteOptions) (warnings []string, err error) {
	err = WriteAtomically(ctx, path, options.Overwrite, func(w io.Writer) (err error) {
		if options.Format, err = ParseFormat(cmp.Or(string(options.Format), filepath.Ext(path))); err != nil {
			return err
		}
		warnings, err = Encode(ctx, w, image, metadata, options)
		return err
	})
	if err != nil {
		return nil, err
	}
	return warnings, nil
}

// WriteAtomically creates the file at path from what write produces, whole or not at all: a
// failure leaves the path as it was. A file that is replaced keeps its permissions. Errors name
// the path; if it is taken and overwrite is not set, the error matches fs.ErrExist.
func WriteAtomically(ctx context.Context, path string, overwrite bool, write func(io.Writer) error) error {
	if err := atomicfile.Write(ctx, path, overwrite, write); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}

// Encode is Write for a stream. The options must give the format.
func Encode(ctx context.Context, w io.Writer, image *pixels.Image, metadata Metadata, options WriteOptions) ([]string, error) {
	if err := pixels.Check("the image", image); err != nil {
		return nil, err
	}
	holds, quality := capacities[options.Format], cmp.Or(options.Quality, DefaultQuality)
	if max(image.Width, image.Height) > holds.side {
		return nil, fmt.Errorf("the image is %dx%d, but %s's limit is %d pixels a side: write PNG or TIFF", image.Width, image.Height, holds.name, holds.side)
	}
	if quality < 1 || quality > 100 {
		return nil, fmt.Errorf("the quality is %d, but must be from 1 to 100", quality)
	}
	image, warnings := holds.fitPixels(image)
	metadata, lost := holds.fitMetadata(meta.Describing(metadata, image.Width, image.Height), image)
	wrapped, err := vips.Wrap(image)
	if err != nil {
		return nil, err
	}
	var tooLarge []string
	switch options.Format {
	case PNG:
		err = png.Encode(ctx, w, wrapped, metadata)
	case JPEG:
		tooLarge, err = jpeg.Encode(ctx, w, wrapped, metadata, quality)
	case WebP:
		err = webp.Encode(ctx, w, wrapped, metadata, quality)
	case AVIF:
		err = heif.EncodeAVIF(ctx, w, wrapped, metadata, quality)
	default:
		err = tiff.Encode(ctx, w, wrapped, metadata)
	}
	return slices.Concat(warnings, lost, tooLarge), err
}
