package dust

import (
	"image"
	"iter"
	"math"

	"flowrestore/internal/numeric/kernel"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/raster"
)

const doubtful = -1 // log odds, from which a pixel may be part of a mark

// Ratios from which a line may be a rim, and plainly is one. They were chosen on the training photos, with and without simulated cracks.
const maybeRim, plainRim = 1.5, 3

// rims tells a scene's own lines from marks. The rim of a sign, a cornice, or one wire among others runs along the
// edges of what is around it. A mark lies on the picture, and takes no account of them.
type rims struct{ lines, scene structure }

// rimsOf is given a picture, and the odds that each finder gave it.
func rimsOf(colour, specks, cracks *raster.Planes) rims {
	lines, marked := cracks.Like(), cracks.Like()
	for i, crack := range cracks.Pix {
		if lines.Pix[i] = min(max(crack, specks.Pix[i]+doubtful, doubtful), plainCrack); lines.Pix[i] > doubtful {
			marked.Pix[i] = 1
		}
	}
	unmarked := marked.Smooth(1, 1).Map(func(near float32) float32 { return 1 - min(near, 1) })
	return rims{structureOf(lines), structureOf(colour.Spread(unmarked, 4))}
}

// at reports that the picture, with its marks taken out, changes more across the line at a pixel than along it, by a ratio.
func (r rims) at(i int, ratio float64) bool {
	const flat = 1 / (jfif.Levels * jfif.Levels) // a squared slope that is too faint to have a direction
	lineEnergy, lineCos, lineSin := r.lines.at(i)
	directed := math.Hypot(lineCos, lineSin)
	if directed <= lineEnergy/2 { // a speck, or a fork
		return false
	}
	energy, cos, sin := r.scene.at(i)
	excess := (cos*lineCos + sin*lineSin) / directed
	return (energy+excess)/2 > ratio*(energy-excess)/2+flat
}

// structure is a structure tensor: the local mean of the squared slope, and of that times the cosine and the sine of twice its angle.
type structure struct{ *raster.Planes }

func (s structure) at(i int) (energy, cos, sin float64) {
	return float64(s.Plane(0)[i]), float64(s.Plane(1)[i]), float64(s.Plane(2)[i])
}

func structureOf(p *raster.Planes) structure {
	const neighbourhood = 6 // a sigma, in pixels
	sums, inner := raster.New(p.Rect, 3, p.Threads), p.Rect.Inset(1)
	p = p.Smooth(kernel.GaussianTaps(1, 3)...)
	for c := range p.Channels {
		for y := inner.Min.Y; y < inner.Max.Y; y++ {
			above, row, below := p.Row(c, y-1), p.Row(c, y), p.Row(c, y+1)
			energy, cos, sin := sums.Row(0, y), sums.Row(1, y), sums.Row(2, y)
			for i := 1; i < len(row)-1; i++ {
				dx, dy := (row[i+1]-row[i-1])/2, (below[i]-above[i])/2
				energy[i], cos[i], sin[i] = energy[i]+dx*dx+dy*dy, cos[i]+dx*dx-dy*dy, sin[i]+2*dx*dy
			}
		}
	}
	return structure{sums.Smooth(kernel.GaussianTaps(neighbourhood, 3*neighbourhood)...)}
}

// doubtRims lowers the odds of each line of which most is a rim. A crack runs along an edge for a stretch at most.
func doubtRims(odds, colour *raster.Planes) {
	const context, shortest = 16, 20 // pixels
	const most, doubt = 0.7, 4       // a share of the line, and log odds
	found := odds.Clone()
	for mark, box := range marksIn(found) {
		if max(box.Dx(), box.Dy()) < shortest {
			continue
		}
		box = box.Inset(-context).Intersect(odds.Rect)
		near := found.Window(box)
		own, count := rimsOf(colour.Window(box), near, near), 0
		for _, p := range mark {
			if own.at((p.Y-box.Min.Y)*box.Dx()+p.X-box.Min.X, plainRim) {
				count++
			}
		}
		if float64(count) > most*float64(len(mark)) {
			for _, p := range mark {
				odds.Set(0, p.X, p.Y, found.At(0, p.X, p.Y)-doubt)
			}
		}
	}
}

// marksIn yields the pixels of each connected mark, and their bounds.
func marksIn(odds *raster.Planes) iter.Seq2[[]image.Point, image.Rectangle] {
	return func(yield func([]image.Point, image.Rectangle) bool) {
		left, width := odds.Clone(), odds.Rect.Dx()
		for i := range left.Pix {
			if left.Pix[i] <= doubtful {
				continue
			}
			mark, box := []image.Point{odds.Rect.Min.Add(image.Pt(i%width, i/width))}, image.Rectangle{}
			left.Pix[i] = doubtful
			for next := 0; next < len(mark); next++ {
				pixel := image.Rectangle{mark[next], mark[next].Add(image.Pt(1, 1))}
				box = box.Union(pixel)
				around := pixel.Inset(-1).Intersect(odds.Rect)
				for y := around.Min.Y; y < around.Max.Y; y++ {
					for x := around.Min.X; x < around.Max.X; x++ {
						if left.At(0, x, y) > doubtful {
							left.Set(0, x, y, doubtful)
							mark = append(mark, image.Pt(x, y))
						}
					}
				}
			}
			if !yield(mark, box) {
				return
			}
		}
	}
}
