package patchfill

import (
	"math"
	"slices"

	"flowrestore/internal/picture/raster"
)

// dilated is 1 within reach of any pixel that is above 0.
func dilated(marks *raster.Planes, reach int) *raster.Planes {
	return marks.Smooth(slices.Repeat([]float32{1}, reach+1)...).Map(func(v float32) float32 { return float32(math.Ceil(float64(min(v, 1)))) })
}

// whollyKnown sets to 0 the cells of which only a share is known.
func whollyKnown(share *raster.Planes) *raster.Planes {
	return share.Map(func(v float32) float32 { return float32(math.Floor(float64(v))) })
}
