package task

import (
	"image"
	"runtime"

	"flowrestore/internal/picture/pixels"
)

// Original returns a region of the result as it is in the input, in floats.
func (j *Job) Original(region image.Rectangle) *Image {
	original := pixels.New(region.Dx(), region.Dy(), j.Shape().Channels, pixels.F32)
	if j.bounds.In(pixels.Bounds(j.image)) {
		pixels.Copy(original, j.image, region.Min.X, region.Min.Y)
		return original
	}
	source := pixels.Source{Image: j.image, Channels: pixels.Colours(j.image), Threads: runtime.GOMAXPROCS(0)}
	sizes := j.sizes()
	patch := pixels.Patch{Colour: sizes.Window(source.Read(sizes.Source(region)), region), Alpha: enlargedAlpha(&source, sizes, region)}
	pixels.Write(original, region.Min, patch, region, false)
	return original
}
