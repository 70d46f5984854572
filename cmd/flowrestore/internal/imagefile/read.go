package imagefile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/cmd/flowrestore/internal/imagefile/raster"
	"flowrestore/cmd/flowrestore/internal/imagefile/vips"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
)

// Metadata is what carries over from an input to its output: the ICC profile, EXIF, XMP, IPTC,
// resolution and PNG's colour chunks. The zero value is none.
type Metadata = meta.Metadata

// File is an image as read.
type File struct {
	Image        *pixels.Image      // upright, packed, with straight alpha
	Format       Format             // what it was read as
	Quantisation *jfif.Quantisation // of a YCbCr or grey JPEG, for the upright pixels; else nil
	Metadata     Metadata           // true of the upright pixels
	Warnings     []string           // what was lost in reading; they do not name the file
}

// Read reads the image at path, whatever its extension, or from Standard input. Errors name the path.
func Read(path string) (*File, error) {
	if err := vips.Start(); err != nil {
		return nil, err
	}
	file, err := readPath(path)
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err // It would name the path again.
	}
	if path == Standard {
		path = "standard input"
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, err)
	}
	return file, nil
}

func readPath(path string) (file *File, err error) {
	// The decoders are meant never to panic, but one bad file must not end a whole batch.
	defer func() {
		if cause := recover(); cause != nil {
			file, err = nil, raster.Damaged("decoding it failed: %v", cause)
		}
	}()
	if path == Standard {
		return decodePipe(os.Stdin)
	}
	handle, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = handle.Close() }()
	info, err := handle.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("it is a folder, not an image")
	case info.Mode().IsRegular():
		return decode(io.NewSectionReader(handle, 0, info.Size()))
	}
	return decodePipe(handle)
}

// decodePipe holds the input in memory, since decoders jump about in it. It looks at the start
// first, so that an endless device is refused.
func decodePipe(pipe io.Reader) (*File, error) {
	var data bytes.Buffer
	if _, err := data.ReadFrom(io.LimitReader(pipe, headSize)); err != nil {
		return nil, err
	}
	if _, _, err := recognise(data.Bytes()); err != nil {
		return nil, err
	}
	if _, err := data.ReadFrom(pipe); err != nil {
		return nil, err
	}
	return decodeBytes(data.Bytes())
}

func decodeBytes(data []byte) (*File, error) {
	return decode(raster.Section(data))
}

func decode(source *io.SectionReader) (*File, error) {
	head, err := raster.ReadAt(source, 0, min(headSize, source.Size()))
	if err != nil {
		return nil, err
	}
	format, decodeFormat, err := recognise(head)
	if err != nil {
		return nil, err
	}
	picture, err := decodeFormat(source)
	if err != nil {
		return nil, err
	}
	return &File{
		Image: picture.Image, Format: format, Quantisation: picture.Quantisation,
		Metadata: picture.Metadata, Warnings: picture.Warnings,
	}, nil
}
