// Package task holds what flowrestore can do: a row and a recipe for each task, the task string that
// names some, and the job that carries them out one after another, tile by tile.
package task

import (
	"image"

	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
)

// Image is interleaved pixels.
type Image = pixels.Image

// Request is one restoration. Nothing that it points to is changed.
type Request struct {
	Image  *Image
	Task   string            // tasks and their parameters: "upscale scale=4", or "dust then auto"
	T      float64           // the lookahead, from 0 (faithful) to 1 (detailed)
	Linear bool              // the pixels are linear light, not gamma-encoded
	Images map[string]*Image // the parameters of type ImageParam, by name; each goes to the first step that takes it

	// Region is the part of the result that is wanted; empty means all. Its pixels are those that
	// restoring the whole image gives.
	Region image.Rectangle

	// Progress, if not nil, is told the share done, on the calling goroutine.
	Progress func(done float64)

	// Report, if not nil, is filled in when the call succeeds.
	Report *Report

	// JPEG is how the image's file was compressed. The command's reader fills it in.
	JPEG *jfif.Quantisation
}
