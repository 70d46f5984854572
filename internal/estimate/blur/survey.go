package blur

import (
	"image"
	"math"
	"slices"

	"flowrestore/internal/numeric/parallel"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

// A survey reads up to about this many patches of this side, in pixels.
const surveyPatches, patchSide = 600, 48

// survey is patches spread evenly over the area to look at.
type survey struct {
	area    image.Rectangle
	patches []patch
}

type patch struct {
	grey   *raster.Planes
	detail float64
}

func newSurvey(source *pixels.Source, within image.Rectangle, mask *pixels.Image) survey {
	if mask != nil {
		within = within.Intersect(marked(mask))
	}
	room := within.Size().Sub(image.Pt(patchSide, patchSide))
	if room.X < 0 || room.Y < 0 {
		return survey{}
	}
	step := max(int(math.Sqrt(float64(raster.Area(within))/surveyPatches)), patchSide/2)
	across := room.X/step + 1
	patches, serial := make([]patch, across*(room.Y/step+1)), *source
	serial.Threads = 1
	parallel.For(source.Threads, len(patches), func(i int) {
		r := image.Rect(0, 0, patchSide, patchSide).Add(within.Min).Add(image.Pt(i%across, i/across).Mul(step))
		colour, known := serial.Raw(r)
		if slices.Contains(known.Pix, 0) || mask != nil && mean(pixels.Grey(mask, r, 1)) < 0.5 {
			return
		}
		// A root, so that many edges outweigh one strong one. Clipped edges mislead.
		grey, sound := jfif.Luma(colour), max(1-10*mean(clipped(colour)), 0.1)
		patches[i] = patch{grey, sound * math.Sqrt(mean(steepness(grey.Shrink(2))))}
	})
	return survey{within, slices.DeleteFunc(patches, func(p patch) bool { return p.grey == nil })}
}

// marked returns the bounds of what is at least half white in a mask.
func marked(mask *pixels.Image) (r image.Rectangle) {
	row := make([]float32, mask.Width)
	for y := range mask.Height {
		pixels.LoadGrey(row, mask, 0, y)
		if first := slices.IndexFunc(row, func(v float32) bool { return v >= 0.5 }); first >= 0 {
			last := len(row) - 1
			for row[last] < 0.5 {
				last--
			}
			r = r.Union(image.Rect(first, y, last+1, y+1))
		}
	}
	return r
}

// richest returns the square of up to that side which holds the most detail.
func (s survey) richest(side int) (best image.Rectangle) {
	size, most := image.Pt(min(side, s.area.Dx()), min(side, s.area.Dy())), -1.0
	for _, centre := range s.patches {
		corner := centre.grey.Rect.Min.Add(image.Pt(patchSide, patchSide).Sub(size).Div(2))
		corner.X = min(max(corner.X, s.area.Min.X), s.area.Max.X-size.X)
		corner.Y = min(max(corner.Y, s.area.Min.Y), s.area.Max.Y-size.Y)
		r, detail := image.Rectangle{corner, corner.Add(size)}, 0.0
		for _, p := range s.patches {
			if p.grey.Rect.In(r) {
				detail += p.detail
			}
		}
		if detail > most {
			best, most = r, detail
		}
	}
	return best
}

// measure returns f of each patch that it does not decline.
func (s survey) measure(f func(grey *raster.Planes) (float64, bool)) (values []float64) {
	for _, p := range s.patches {
		if v, ok := f(p.grey); ok {
			values = append(values, v)
		}
	}
	return values
}
