package dust

import (
	"context"
	"image"
	"math"
	"slices"

	"flowrestore/internal/numeric/rank"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

// Grit in a camera or a scanner scratches a film from edge to edge. Any part of that looks like a wire,
// so the networks pass it over; but a wire sags, and is not as plain before one thing as before another.
const (
	stretchSide, fewestStretches = 24, 12 // pixels along the line that are averaged, and how many of those it needs
	scratchReach                 = 3      // pixels from its middle to the ground
	steepest                     = 0.02
	faintestScratch              = 0.05 // in [-1, 1] units
	mostScratches                = 6    // More are a pattern.
)

// markScratches whitens the thin, straight, even lines that cross the whole photo, along either axis.
func markScratches(ctx context.Context, source *pixels.Source, mask *pixels.Image) error {
	along, down, err := profiles(ctx, source)
	if err != nil {
		return err
	}
	for axis, p := range []*raster.Planes{along, down} {
		lines := slices.Concat(scratchesIn(p), scratchesIn(p.Clone().Scale(-1)))
		if len(lines) > mostScratches {
			continue
		}
		for _, line := range lines {
			for x := range [...]int{mask.Width, mask.Height}[axis] {
				y := line.at(float64(x) / stretchSide)
				r := image.Rect(x, int(math.Ceil(y-scratchReach+0.25)), x+1, int(y+scratchReach-0.25)+1)
				if axis == 1 {
					r = image.Rect(r.Min.Y, r.Min.X, r.Max.Y, r.Max.X)
				}
				whiten(mask, r)
			}
		}
	}
	return nil
}

// profiles returns the mean luma of each stretch of each row, and of each column. A photo with unknown pixels has none.
func profiles(ctx context.Context, source *pixels.Source) (along, down *raster.Planes, err error) {
	size := source.Bounds().Size()
	along = raster.New(image.Rect(0, 0, size.X/stretchSide, size.Y), 1, 1)
	down = raster.New(image.Rect(0, 0, size.Y/stretchSide, size.X), 1, 1)
	for top := 0; top < size.Y && ctx.Err() == nil; top += stretchSide {
		strip, known := source.Raw(image.Rect(0, top, size.X, top+stretchSide).Intersect(source.Bounds()))
		if slices.Min(known.Pix) < 1 {
			return along.Like(), down.Like(), nil
		}
		luma, columns := jfif.Luma(strip), make([]float32, size.X)
		for y := luma.Rect.Min.Y; y < luma.Rect.Max.Y; y++ {
			sums := along.Row(0, y)
			for x, v := range luma.Row(0, y) {
				if columns[x] += v; x/stretchSide < len(sums) {
					sums[x/stretchSide] += v / stretchSide
				}
			}
		}
		for x := 0; luma.Rect.Dy() == stretchSide && x < size.X; x++ {
			down.Set(0, top/stretchSide, x, columns[x]/stretchSide)
		}
	}
	return along, down, ctx.Err()
}

// line is a row for each stretch.
type line struct{ start, slope float64 }

// at takes a place in stretches, from the start of the first.
func (l line) at(stretch float64) float64 { return l.start + l.slope*(stretch-0.5) }

// scratchesIn finds the light ones in a profile.
func scratchesIn(profile *raster.Planes) (found []line) {
	const margin = 4 * scratchReach // A frame's own edge is not a scratch.
	stretches, rows := profile.Rect.Dx(), profile.Rect.Dy()
	if stretches < fewestStretches {
		return nil
	}
	ridges := profile.Like()
	for y := margin; y < rows-margin; y++ {
		for i, v := range profile.Row(0, y) {
			ridges.Set(0, i, y, v-max(profile.At(0, i, y-scratchReach), profile.At(0, i, y+scratchReach)))
		}
	}
	drift := int(steepest * float64(stretches*stretchSide))
	for y := margin; y < rows-margin; y++ {
		best, strongest := line{}, float32(0)
		for end := max(y-drift, margin); ridges.At(0, 0, y) > faintestScratch && end <= min(y+drift, rows-margin-1); end++ {
			l := line{float64(y), float64(end-y) / float64(stretches-1)}
			if strength := l.strength(ridges); strength > strongest {
				best, strongest = l, strength
			}
		}
		if strongest == 0 {
			continue
		}
		if last := len(found) - 1; last < 0 || best.start-found[last].start > scratchReach {
			found = append(found, best)
		} else if strongest > found[last].strength(ridges) {
			found[last] = best
		}
	}
	return found
}

// strength returns a line's mean height over the ground, or 0 unless that is much the same all along it, and it stands alone.
func (l line) strength(ridges *raster.Planes) (mean float32) {
	const gaps, uneven, beside = 0.1, 2.2, 40 // a share of its length, a ratio, and pixels
	var heights []float32
	missing, stretches := 0, ridges.Rect.Dx()
	for i := range stretches {
		height := ridges.At(0, i, int(math.Round(l.at(float64(i)+0.5))))
		if height < faintestScratch {
			if missing++; float64(missing) > gaps*float64(stretches) {
				return 0
			}
		}
		heights, mean = append(heights, height), mean+height/float32(stretches)
	}
	if rank.Quantile(heights, 0.85) > uneven*rank.Quantile(heights, 0.15) {
		return 0
	}
	// A course of bricks or a window's bar has others beside it.
	for away := -beside; away <= beside; away++ {
		var other float32
		for i := 0; i < stretches && max(away, -away) > scratchReach+1; i++ {
			if y := int(math.Round(l.at(float64(i)+0.5))) + away; y >= 0 && y < ridges.Rect.Dy() {
				other += max(ridges.At(0, i, y), 0) / float32(stretches)
			}
		}
		if other > mean/3 {
			return 0
		}
	}
	return mean
}
