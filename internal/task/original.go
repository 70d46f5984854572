package task

import (
	"image"
	"runtime"

	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
	"flowrestore/operators"
)

// Original returns a region of the result as it is in the input, in floats.
func (j *Job) Original(region image.Rectangle) *Image {
	original := pixels.New(region.Dx(), region.Dy(), j.Shape().Channels, pixels.F32)
	scale := j.bounds.Dx() / j.image.Width
	if scale <= 1 {
		pixels.Copy(original, j.image, region.Min.X, region.Min.Y)
		return original
	}
	source := pixels.Source{Image: j.image, Channels: pixels.Colours(j.image), Threads: runtime.GOMAXPROCS(0)}
	small := raster.Reduce(region, scale).Inset(-2).Intersect(source.Bounds())
	patch := pixels.Patch{Colour: operators.Enlarge(source.Read(small), scale), Alpha: enlargedAlpha(&source, small, scale)}
	pixels.Write(original, region.Min, patch, region, false)
	return original
}
