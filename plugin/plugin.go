// Package plugin is flowrestore as a host sees it: restore an image, preview a region of it, and
// list the tasks and their parameters. The C API and the command are thin layers over it.
package plugin

import (
	"context"

	"flowrestore/internal/fault"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/task"
)

// Version is the release, as MAJOR.MINOR.PATCH.
const Version = "0.3.0"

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

// Request is one restoration: an Image, a Task string and a lookahead T, with optional Images,
// Region, Linear, Progress and Report. Nothing that it points to is changed.
type Request = task.Request

// Report says in a Line what was measured and done. It has the figures, and any kernel that was Found.
type Report = task.Report

// Restore returns a restored copy of the request's image, using an engine that it keeps for the
// next call. The task may include the engine's parameters. It is safe for concurrent use.
func Restore(ctx context.Context, request Request) (*Image, error) {
	return (*Engine)(nil).Restore(ctx, request)
}

// OutputShape checks a request, and describes its result. Pix is nil.
func OutputShape(request Request) (Image, error) {
	j, err := task.New(request)
	if err != nil {
		return Image{}, err
	}
	return j.Shape(), nil
}

// Degrade does to a clean image the damage that the request's task undoes, and then adds the noise
// that the task names. It is for experiments, and works on the whole image at once.
func Degrade(request Request) (*Image, error) { return task.Degrade(request) }

// Inspect measures the noise, blur and JPEG quality of the request's Image, and says which task would
// help. It heeds Linear, and nothing else of the request.
func Inspect(ctx context.Context, request Request) (Report, error) { return task.Inspect(ctx, request) }
