package imagefile

import (
	"fmt"
	"io"

	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/cmd/flowrestore/internal/imagefile/tiff"
	"flowrestore/cmd/flowrestore/internal/imagefile/vips"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
)

// Metadata is what carries over from an input to its output: the ICC profile, EXIF, XMP, IPTC,
// resolution, PNG's colour chunks and a gain map. The zero value is none.
type Metadata = meta.Metadata

// File is an image as read: a whole file, or one page of a TIFF.
type File struct {
	Image        *pixels.Image      // upright, packed, with straight alpha
	Format       Format             // what it was read as
	Quantisation *jfif.Quantisation // of a YCbCr or grey JPEG, for the upright pixels; else nil
	Metadata     Metadata           // true of the upright pixels
	Warnings     []string           // what was lost in reading; they do not name the file
	Dropped      []string           // those of the Warnings that are of a frame or an attachment
	Damage       string             // the one that is of the file itself, if any
	More         bool               // another page follows
	Source       *Source
}

// Read reads the image at path, whatever its extension, or from Standard input. Of several pages it
// reads the first. Errors name the path.
func Read(path string) (*File, error) {
	if err := vips.Start(); err != nil {
		return nil, err
	}
	source, err := openSource(path)
	if err != nil {
		return nil, source.failure(err)
	}
	return source.Page(0)
}

// Page reads a page, counted from 0.
func (s *Source) Page(number int) (file *File, err error) {
	err = s.use(func(content *io.SectionReader) (err error) {
		// The decoders are meant never to panic, but one bad file must not end a whole batch.
		defer func() {
			if cause := recover(); cause != nil {
				err = codec.Damaged("decoding it failed: %v", cause)
			}
		}()
		if file, err = decode(content, number); err != nil && number > 0 {
			return fmt.Errorf("page %d: %w", number+1, err)
		}
		return err
	})
	if err != nil {
		return nil, s.failure(err)
	}
	file.Source = s
	return file, nil
}

func decode(source *io.SectionReader, page int) (*File, error) {
	head, err := codec.ReadAt(source, 0, min(headSize, source.Size()))
	if err != nil {
		return nil, err
	}
	format, decodeFormat, err := recognise(head)
	if err != nil {
		return nil, err
	}
	if format == TIFF {
		decodeFormat = func(source *io.SectionReader) (*codec.Picture, error) { return tiff.DecodePage(source, page) }
	}
	picture, err := decodeFormat(source)
	if err != nil {
		return nil, err
	}
	return &File{
		Image: picture.Image, Format: format, Quantisation: picture.Quantisation, Metadata: picture.Metadata,
		Warnings: picture.Warnings, Dropped: picture.Dropped, Damage: picture.Damage, More: picture.More,
	}, nil
}
