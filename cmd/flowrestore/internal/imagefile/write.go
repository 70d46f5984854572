package imagefile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"flowrestore/cmd/flowrestore/internal/imagefile/atomicfile"
	"flowrestore/cmd/flowrestore/internal/imagefile/jpeg"
	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/cmd/flowrestore/internal/imagefile/png"
	"flowrestore/cmd/flowrestore/internal/imagefile/tiff"
	"flowrestore/internal/picture/pixels"
)

// DefaultQuality is high because a restored photo should not gain new artefacts.
const DefaultQuality = 95

// WriteOptions says how to write an image.
type WriteOptions struct {
	Format    Format // "" means the one that the path's extension names
	Overwrite bool
	Quality   int // of a JPEG, from 1 to 100; 0 means DefaultQuality
}

// Write writes an upright image as WriteAtomically does. The sizes, resolution and orientation
// that the metadata repeats are made true of it. The warnings say what the format could not hold.
func Write(ctx context.Context, path string, image *pixels.Image, metadata Metadata, options WriteOptions) (warnings []string, err error) {
	err = WriteAtomically(ctx, path, options.Overwrite, func(w io.Writer) (err error) {
		if options.Format, err = ParseFormat(cmp.Or(string(options.Format), filepath.Ext(path))); err != nil {
			return err
		}
		warnings, err = encode(ctx, w, image, metadata, options)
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

func encode(ctx context.Context, w io.Writer, image *pixels.Image, metadata Metadata, options WriteOptions) ([]string, error) {
	if err := checkImage(image); err != nil {
		return nil, err
	}
	metadata, warnings := fitColourSpace(meta.Describing(metadata, image.Width, image.Height), image, options.Format)
	var lost []string
	var err error
	switch options.Format {
	case PNG:
		lost, err = png.Encode(ctx, w, image, metadata)
	case JPEG:
		if options.Quality < 0 || options.Quality > 100 {
			return nil, fmt.Errorf("JPEG quality is %d, but must be from 1 to 100", options.Quality)
		}
		lost, err = jpeg.Encode(ctx, w, image, metadata, cmp.Or(options.Quality, DefaultQuality))
	default:
		err = tiff.Encode(ctx, w, image, metadata)
	}
	return append(lost, warnings...), err
}

func checkImage(image *pixels.Image) error {
	if image == nil || image.Channels < 1 || image.Channels > 4 || image.Sample < pixels.U8 || image.Sample > pixels.F32 {
		return errors.New("the image must have 1 to 4 channels of 8-bit, 16-bit or float samples")
	}
	if err := pixels.CheckSize("the image", image.Width, image.Height); err != nil {
		return err
	}
	row := image.Width * pixels.PixelBytes(image)
	if need := (image.Height-1)*max(image.Stride, row) + row; len(image.Pix) < need {
		return fmt.Errorf("the image has %d bytes, but its size needs %d", len(image.Pix), need)
	}
	return nil
}

// fitColourSpace drops a profile that does not suit the pixels, since readers would reject it,
// and warns of a colour space that will be lost.
func fitColourSpace(m Metadata, image *pixels.Image, format Format) (Metadata, []string) {
	var warnings []string
	space := "RGB"
	if pixels.Colours(image) == 1 {
		space = "GRAY"
	}
	if profileSpace := meta.ICCSpace(m.ICC); len(m.ICC) > 0 && profileSpace != space {
		m.ICC = nil
		names := map[string]string{"GRAY": "grey", "RGB": "RGB", "CMYK": "CMYK"}
		warnings = append(warnings, fmt.Sprintf("the ICC profile is for %s images but this one is %s, so it was dropped; tones may shift",
			cmp.Or(names[profileSpace], "other"), names[space]))
	}
	if format != PNG && len(m.ICC) == 0 && !m.PNGColour.IsSRGB() {
		warnings = append(warnings, "only PNG can hold the input's gamma and primaries, so colours may shift; write PNG to keep them")
	}
	return m, warnings
}
