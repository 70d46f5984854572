package task

import (
	"image"
	"runtime"

	"flowrestore/internal/numeric/resample"
	"flowrestore/internal/picture/pixels"
)

// unchanged returns a region of a result of that shape, as it is in the input, in floats.
func unchanged(in *Image, shape Image, region image.Rectangle) *Image {
	out := pixels.New(region.Dx(), region.Dy(), shape.Channels, pixels.F32)
	if pixels.Bounds(&shape).In(pixels.Bounds(in)) {
		pixels.Copy(out, in, region.Min.X, region.Min.Y)
		return out
	}
	source := pixels.Source{Image: in, Channels: pixels.Colours(in), Threads: runtime.GOMAXPROCS(0)}
	sizes := resample.Sizes{From: pixels.Bounds(in).Max, To: pixels.Bounds(&shape).Max}
	patch := pixels.Patch{Colour: sizes.Window(source.Read(sizes.Source(region)), region), Alpha: enlargedAlpha(&source, sizes, region)}
	pixels.Write(out, region.Min, patch, region, false)
	return out
}
