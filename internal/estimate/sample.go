// Package estimate measures, from the pixels alone, what is wrong with a photo. It reads a
// bounded number of patches, so its cost does not grow with the photo.
package estimate

import (
	"image"
	"math"

	"flowrestore/internal/numeric/parallel"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

// view is the part of an image that is measured.
type view struct {
	*pixels.Source
	area image.Rectangle
}

// survey measures up to about `most` square patches, spread evenly with their corners on
// multiples of `grid`. Patches with more than a stray unknown pixel, and those that measure declines,
// are left out.
func survey[T any](source view, side, grid, most int, measure func(*raster.Planes) (T, bool)) []T {
	first := source.area.Min.Add(image.Pt(grid-1, grid-1)).Div(grid).Mul(grid)
	room := source.area.Max.Sub(first).Sub(image.Pt(side, side))
	if room.X < 0 || room.Y < 0 {
		return nil
	}
	step := grid * int(math.Ceil(math.Sqrt(float64((room.X+grid)*(room.Y+grid))/float64(most))/float64(grid)))
	across, down := room.X/step+1, room.Y/step+1
	results, valid := make([]T, across*down), make([]bool, across*down)
	serial := *source.Source
	serial.Threads = 1
	parallel.For(source.Threads, len(results), func(i int) {
		corner := image.Pt(i%across, i/across).Mul(step).Add(first)
		patch, known := serial.Raw(image.Rect(0, 0, side, side).Add(corner))
		unknown := 0
		for _, weight := range known.Pix {
			unknown += 1 - int(weight)
		}
		if unknown*100 > len(known.Pix) {
			return
		}
		if unknown > 0 {
			patch = patch.Spread(known, 2)
		}
		results[i], valid[i] = measure(patch)
	})
	kept := results[:0]
	for i, result := range results {
		if valid[i] {
			kept = append(kept, result)
		}
	}
	return kept
}

// smoothstep rises from 0 at low to 1 at high.
func smoothstep(v, low, high float64) float64 {
	u := min(max((v-low)/(high-low), 0), 1)
	return u * u * (3 - 2*u)
}
