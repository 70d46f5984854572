// Package plugin is flowrestore as a host sees it: restore an image, preview a region of it, and
// list the tasks and their parameters. The C API and the command are thin layers over it.
package plugin

import (
	"context"
	"image"

	"flowrestore/internal/fault"
	"flowrestore/internal/jfif"
	"flowrestore/internal/pixels"
)

// Version is the release, as MAJOR.MINOR.PATCH.
const Version = "0.1.0"

// Image is interleaved pixels with straight alpha: grey, grey and alpha, RGB or RGBA.
type Image = pixels.Image

// Sample is the type of an Image's samples.
type Sample = pixels.Sample

// Integer samples use their whole range; floats run from 0 (black) to 1 (white) and may go beyond.
const (
	U8  = pixels.U8
	U16 = pixels.U16
	F32 = pixels.F32
)

// The causes of errors, for errors.Is. A cancelled call returns its context's error.
var (
	ErrArgument = fault.ErrArgument
	ErrLimit    = fault.ErrLimit
	ErrRuntime  = fault.ErrRuntime
	ErrModel    = fault.ErrModel
	ErrDevice   = fault.ErrDevice
)

// Request is one restoration. Nothing that it points to is changed.
type Request struct {
	Image  *Image
	Task   string            // a task's name and its parameters: "upscale scale=4"
	T      float64           // the lookahead, from 0 (faithful) to 1 (detailed)
	Linear bool              // the pixels are linear light, not gamma-encoded
	Images map[string]*Image // the parameters of type ImageParam, by name

	// Region is the part of the result that is wanted; empty means all. Its pixels are those that
	// restoring the whole image gives.
	Region image.Rectangle

	// Progress, if not nil, is told the share done, on the calling goroutine.
	Progress func(done float64)

	// JPEG is how the image's file was compressed. The command's reader fills it in.
	JPEG *jfif.Quantisation
}

// Restore returns a restored copy of the request's image, using an engine that it keeps for the
// next call. The task may include the engine's parameters. It is safe for concurrent use.
func Restore(ctx context.Context, request Request) (*Image, error) {
	return (*Engine)(nil).Restore(ctx, request)
}

// OutputShape checks a request, and describes its result. Pix is nil.
func OutputShape(request Request) (Image, error) {
	j, err := newJob(request)
	if err != nil {
		return Image{}, err
	}
	return j.shape(), nil
}
