package task

import (
	"math/rand/v2"
	"runtime"

	"gonum.org/v1/gonum/stat/distuv"

	"flowrestore/internal/fault"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
	"flowrestore/operators"
)

// Degrade does the damage that the request's task undoes.
func Degrade(request Request) (damaged *Image, err error) {
	defer fault.Recover(&err)
	if err := pixels.Check("the image", request.Image); err != nil {
		return nil, err
	}
	steps, err := parse(request.Task, request.Images)
	if err != nil {
		return nil, err
	}
	if len(steps) > 1 {
		return nil, badArgument("then is only for restoring: degrade with one task at a time")
	}
	m := request.Image
	source := &pixels.Source{Image: m, Linear: request.Linear, Channels: pixels.Colours(m), Threads: runtime.GOMAXPROCS(0)}
	j := &step{settings: steps[0], photo: &photo{input: inputOf(request), source: source}, bounds: source.Bounds()}
	if err := j.checkImageSizes(*m, *m); err != nil {
		return nil, err
	}
	if j.wraps() {
		return nil, badArgument("edges is only for restoring")
	}
	y, err := j.task.degrade(j, j.source.Read(j.bounds))
	if err != nil {
		return nil, err
	}
	j.addNoise(y)
	patch, channels, sample := pixels.Patch{Colour: y}, y.Channels, j.image.Sample
	if y.Rect.Dx() > j.image.Width { // Fourier magnitudes span more than 8 bits can hold.
		sample = max(sample, pixels.U16)
	} else if pixels.HasAlpha(j.image) {
		channels++
		patch.Alpha = pixels.Alpha(j.image, j.bounds, y.Threads)
		if y.Rect != j.bounds {
			scale := int(j.number("scale"))
			patch.Alpha = operators.NewDownscale(y.Rect, scale).Apply(patch.Alpha.Window(raster.Enlarge(y.Rect, scale))).Map(snapAlpha)
		}
	}
	damaged = pixels.New(y.Rect.Dx(), y.Rect.Dy(), channels, sample)
	pixels.Write(damaged, y.Rect.Min, patch, y.Rect, request.Linear)
	return damaged, nil
}

// undrawn is for a task whose damage has no one form.
func undrawn(task string) func(*step, *raster.Planes) (*raster.Planes, error) {
	return func(*step, *raster.Planes) (*raster.Planes, error) {
		return nil, badArgument("%s finds its own damage, and has none to apply: degrade with denoise, deblur, dejpeg or inpaint", task)
	}
}

func (j *step) addNoise(y *raster.Planes) {
	const draw = -2 // none that a solver uses
	if j.has("noise") {
		y.AddNoise(j.number("noise")/jfif.Levels, j.seed(), draw)
	}
	if j.has("photons") {
		peak, random := j.number("photons"), rand.NewPCG(j.seed(), 0)
		for i, v := range y.Pix {
			count := distuv.Poisson{Lambda: max(float64(v+1)/2*peak, 1e-9), Src: random}.Rand()
			y.Pix[i] = float32(2*count/peak - 1)
		}
	}
}
