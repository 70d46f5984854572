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
	Quality   int // of a lossy format, from 1 to 100; 0 means DefaultQuality, or lossless for what was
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
	e := NewEncoder(w, options)
	warnings, err := e.Add(ctx, image, metadata)
	if err != nil {
		return nil, err
	}
	return warnings, e.Close()
}

// Encoder writes one image to a stream, or as TIFF any number.
type Encoder struct {
	to      io.Writer
	options WriteOptions
	pages   *tiff.Writer
}

// NewEncoder starts a file. The options must give the format. Close it after the last image.
func NewEncoder(w io.Writer, options WriteOptions) *Encoder { return &Encoder{to: w, options: options} }

// Add writes an image. The warnings say what the format could not hold.
func (e *Encoder) Add(ctx context.Context, image *pixels.Image, metadata Metadata) ([]string, error) {
	if err := pixels.Check("the image", image); err != nil {
		return nil, err
	}
	holds, quality := capacities[e.options.Format], cmp.Or(e.options.Quality, DefaultQuality)
	if max(image.Width, image.Height) > holds.side {
		return nil, fmt.Errorf("the image is %dx%d, but %s's limit is %d pixels a side: write PNG or TIFF", image.Width, image.Height, holds.name, holds.side)
	}
	if quality < 1 || quality > 100 {
		return nil, fmt.Errorf("the quality is %d, but must be from 1 to 100", quality)
	}
	metadata.Lossless = metadata.Lossless && e.options.Quality == 0
	image, warnings := holds.fitPixels(image)
	metadata, lost := holds.fitMetadata(meta.Describing(metadata, image.Width, image.Height), image)
	more, err := e.encode(ctx, image, metadata, quality)
	return slices.Concat(warnings, lost, more), err
}

func (e *Encoder) encode(ctx context.Context, image *pixels.Image, metadata Metadata, quality int) (warnings []string, err error) {
	if e.options.Format == TIFF {
		e.pages = cmp.Or(e.pages, tiff.NewWriter(e.to))
		return nil, e.pages.Add(ctx, image, metadata)
	}
	wrapped, err := vips.Wrap(image)
	if err != nil {
		return nil, err
	}
	switch e.options.Format {
	case JPEG:
		return jpeg.Encode(ctx, e.to, wrapped, metadata, quality)
	case WebP:
		return nil, webp.Encode(ctx, e.to, wrapped, metadata, quality)
	case AVIF:
		return heif.EncodeAVIF(ctx, e.to, wrapped, metadata, quality)
	}
	return nil, png.Encode(ctx, e.to, wrapped, metadata)
}

// Close ends the file.
func (e *Encoder) Close() error {
	if e.pages == nil {
		return nil
	}
	return e.pages.Close()
}
