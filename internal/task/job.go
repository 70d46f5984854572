package task

import (
	"cmp"
	"context"
	"image"
	"sync"

	"flowrestore/core"
	"flowrestore/internal/estimate"
	"flowrestore/internal/fault"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
)

const largestKernel = 255

// Job is a checked request and, once prepared, all that was learnt from the whole image. It can
// then render any region at any t.
type Job struct {
	settings
	image  *Image
	linear bool
	jpeg   *jfif.Quantisation
	bounds image.Rectangle // of the whole result
	own    image.Rectangle // the part of that which is not a margin of repeats
	region image.Rectangle

	mask      *Image             // white where to fill, however it was given or found
	maskNote  string             // what was taken for the mask's marks, unless it was white
	inner     *Job               // does the work if the edges wrap
	progress  func(done float64) // while the job is being prepared
	prepared  bool
	taught    bool                    // the network knows more kinds of noise than white
	mends     bool                    // and mixed damage, and can give a result of twice its input's size
	drawn     bool                    // the image may be text or line art, if that matters
	reading   func() estimate.Reading // measures the image when it is first called
	source    *pixels.Source
	estimates map[string]float64 // of the parameters that were left out
	plan      plan
}

// plan is a task's answer to one image. Its rectangles are in the result's pixels.
type plan struct {
	// solve restores a window. If it is nil, the image needs nothing.
	solve func(context.Context, core.Denoiser, image.Rectangle) (pixels.Patch, error)
	halo  int     // context that a window needs around its tile
	zoom  float64 // the network's pixels to one of the result's, along a side, if not 1
	bulky bool    // it holds many spectra, so its windows are smaller
	calls int     // of the network, for each window
	// parts, if not nil, returns the parts of a tile that need any work.
	parts func(tile image.Rectangle) []image.Rectangle
	whole bool    // the task cannot be tiled
	spent float64 // the share of the progress that preparing took

	did   string // what was measured and done, for the report
	found *Image // what was estimated, in the form of the parameter that could give it
}

// New checks a request.
func New(request Request) (*Job, error) {
	if err := pixels.Check("the image", request.Image); err != nil {
		return nil, err
	}
	s, err := parse(request.Task, request.Images)
	if err != nil {
		return nil, err
	}
	if !(request.T >= 0 && request.T <= 1) {
		return nil, badArgument("t is %g, but must be from 0 to 1", request.T)
	}
	j := &Job{settings: s, image: request.Image, linear: request.Linear, jpeg: request.JPEG,
		bounds: pixels.Bounds(request.Image), estimates: map[string]float64{}}
	if s.task.resize != nil {
		if j.bounds.Max, err = s.task.resize(j); err != nil {
			return nil, err
		}
		if err := pixels.CheckSize("the result", j.bounds.Dx(), j.bounds.Dy()); err != nil {
			return nil, err
		}
	}
	j.own = j.bounds
	if j.region = request.Region; j.region == (image.Rectangle{}) {
		j.region = j.bounds
	}
	if j.region.Empty() || !j.region.In(j.bounds) {
		return nil, badArgument("the region is %dx%d at (%d, %d), but must be a part of the %dx%d result",
			j.region.Dx(), j.region.Dy(), j.region.Min.X, j.region.Min.Y, j.bounds.Dx(), j.bounds.Dy())
	}
	return j, j.checkImageSizes()
}

func (j *Job) checkImageSizes() error {
	for name, m := range j.images {
		size := pixels.Bounds(m)
		switch {
		case name == "kernel" && max(m.Width, m.Height) > largestKernel:
			return fault.New(fault.ErrLimit, "kernel is %dx%d, but the limit is %dx%d", m.Width, m.Height, largestKernel, largestKernel)
		case name == "kernel", size == pixels.Bounds(j.image), name == "lookahead-map" && size == j.bounds:
		default:
			return badArgument("%s is %dx%d but the image is %dx%d", name, m.Width, m.Height, j.image.Width, j.image.Height)
		}
	}
	return nil
}

// Region is the part of the result that was asked for.
func (j *Job) Region() image.Rectangle { return j.region }

// Shape describes that part. Pix is nil.
func (j *Job) Shape() Image {
	shape := Image{Width: j.region.Dx(), Height: j.region.Dy(), Channels: j.image.Channels, Sample: j.image.Sample}
	if j.task.colour && shape.Channels < 3 {
		shape.Channels += 2
	}
	return shape
}

// Reads reports whether m shares memory with anything that the job reads.
func (j *Job) Reads(m *Image) bool {
	for _, input := range j.images {
		if pixels.Overlap(m, input) {
			return true
		}
	}
	return pixels.Overlap(m, j.image)
}

// Prepare looks at the whole image, unless it has done so already. Progress may be nil.
func (j *Job) Prepare(ctx context.Context, network *core.Network, threads int, progress func(float64)) (err error) {
	if err := ctx.Err(); err != nil || j.prepared {
		return err
	}
	if err := j.readMask(); err != nil {
		return err
	}
	if j.progress = orSilent(progress); j.wraps() {
		j.inner = j.surrounded()
		err = j.inner.Prepare(ctx, network, threads, progress)
		j.plan, j.prepared = j.inner.plan, err == nil
		return err
	}
	j.taught, j.mends = network.Geometry().Grain, network.Geometry().Mixed
	err = j.look(threads, func() (err error) {
		j.plan, err = j.task.prepare(ctx, j)
		return err
	})
	j.prepared = err == nil
	return err
}

// look opens the image for a recipe. If the recipe asks for a reading that cannot be made, it gets
// an empty one, and its work is void.
func (j *Job) look(threads int, recipe func() error) error {
	j.source = pixels.NewSource(j.image, nil, j.linear, threads)
	if j.task.stretched && !j.has("photons") {
		j.source.Stretch = pixels.StretchOf(j.source)
	}
	var unread error
	j.reading = sync.OnceValue(func() (r estimate.Reading) {
		r, unread = estimate.Read(j.source)
		return r
	})
	err := recipe()
	return cmp.Or(unread, err)
}

func orSilent(progress func(float64)) func(float64) {
	if progress == nil {
		return func(float64) {}
	}
	return progress
}
