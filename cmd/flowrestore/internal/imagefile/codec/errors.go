package codec

import (
	"errors"
	"fmt"
	"io"
	"io/fs"

	"flowrestore/internal/picture/pixels"
)

// ErrCutShort is the error for a file that ends before its pixels do.
var ErrCutShort = Damaged("it is cut short")

// Damaged returns the error for a file that breaks its format's rules.
func Damaged(format string, args ...any) error {
	return fmt.Errorf("the file is damaged: "+format, args...)
}

// Unsupported returns the error for a sound file that uses a feature which cannot be read.
func Unsupported(format string, args ...any) error {
	return fmt.Errorf(format+" is not supported: save the image as PNG in an editor and try again", args...)
}

// ReadFailure words an error from reading or decompressing.
func ReadFailure(err error) error {
	if _, fromSystem := errors.AsType[*fs.PathError](err); fromSystem {
		return err
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return ErrCutShort
	}
	return Damaged("%w", err)
}

// DeflateRatio is the most that deflate can expand: two bits for a match of 258 bytes.
const DeflateRatio = 1032

// CheckRoom refuses an image whose data is smaller than the least that its pixels could take.
func CheckRoom(width, height int, least, present int64) error {
	if present < least {
		return Damaged("it claims %dx%d pixels, but is too short to hold them", width, height)
	}
	return nil
}

// In some formats a few bytes can hold a flat image of any size, or claim to. Such a claim is believed up
// to the size of a 64-megapixel photo; past that, the file must have the bytes that a sparse mask would.
const trustedPixels, pixelsPerByte = 1 << 26, 1 << 16

// CheckClaim refuses a size that is over the limit, or out of all proportion to the file's.
func CheckClaim(width, height int, present int64) error {
	if err := pixels.CheckSize("the image", width, height); err != nil {
		return err
	}
	return CheckRoom(width, height, (int64(width)*int64(height)-trustedPixels)/pixelsPerByte, present)
}

// ReadAt returns size bytes of a file. It checks that they are there before it allocates.
func ReadAt(source *io.SectionReader, at, size int64) ([]byte, error) {
	if size < 0 || at > source.Size()-size {
		return nil, ErrCutShort
	}
	data := make([]byte, size)
	if n, err := source.ReadAt(data, at); n < len(data) {
		return nil, ReadFailure(err)
	}
	return data, nil
}
