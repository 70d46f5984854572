package fading

import (
	"image"
	"slices"

	"flowrestore/internal/numeric/rank"
	"flowrestore/internal/picture/raster"
)

// Levels are in [-1, 1] units, and lengths in pixels of the reduced copy.
const (
	plain       = 0.06 // how far bare paper strays from its own tone
	paler       = 0.12 // than the picture's own white
	crackRadius = 2    // of the widest crack
	fringe      = 2    // around bare paper, where it is mixed with the picture
	longShare   = 5    // a crack or a tear spans at least one in this many of the shorter side; a glint is shorter
)

// hideBarePaper makes cracks and torn corners unknown, if they are paler than all
// of the picture's broad lights. It goes by each pixel's lowest channel, which yellowing darkens most.
func hideBarePaper(colour, known *raster.Planes) {
	r, pale := colour.Rect, colour.Slice(0, 1).Clone()
	for i, v := range colour.Pix {
		pale.Pix[i%len(pale.Pix)] = min(pale.Pix[i%len(pale.Pix)], v)
	}
	within := pale.Clone()
	for _, corner := range []image.Point{r.Min, {r.Max.X - 1, r.Min.Y}, {r.Min.X, r.Max.Y - 1}, r.Max.Sub(image.Pt(1, 1))} {
		tone := pale.At(0, corner.X, corner.Y)
		// What runs from one side to the other is a sky, a backdrop or a margin, which the network knows.
		without := within.Clone()
		if torn := erase(without, corner, func(v float32) bool { return max(v-tone, tone-v) < plain }); torn.Dx() < r.Dx() && torn.Dy() < r.Dy() {
			within = without
		}
	}
	white := rank.Quantile(eroded(within, crackRadius).Pix, 0.999)
	bare := func(v float32) bool { return v > white+paler }
	if white == erased || longest(pale.Clone(), bare) < min(r.Dx(), r.Dy())/longShare {
		return
	}
	known.Multiply(eroded(pale.Map(func(v float32) float32 {
		if bare(v) {
			return 0
		}
		return 1
	}), fringe))
}

const erased = -9 // below any level

// erase clears the region around a pixel whose levels all belong, and returns its bounds.
func erase(p *raster.Planes, from image.Point, belongs func(float32) bool) (bounds image.Rectangle) {
	for todo := []image.Point{from}; len(todo) > 0; {
		at := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if !at.In(p.Rect) || p.At(0, at.X, at.Y) == erased || !belongs(p.At(0, at.X, at.Y)) {
			continue
		}
		p.Set(0, at.X, at.Y, erased)
		bounds = bounds.Union(image.Rect(at.X, at.Y, at.X+1, at.Y+1))
		for i := range 9 {
			todo = append(todo, at.Add(image.Pt(i%3-1, i/3-1)))
		}
	}
	return bounds
}

// longest erases every region whose levels belong, and returns the greatest width or height of any.
func longest(p *raster.Planes, belongs func(float32) bool) (most int) {
	for i, v := range p.Pix {
		if belongs(v) {
			bounds := erase(p, p.Rect.Min.Add(image.Pt(i%p.Rect.Dx(), i/p.Rect.Dx())), belongs)
			most = max(most, bounds.Dx(), bounds.Dy())
		}
	}
	return most
}

// eroded returns the least level in the square around each pixel.
func eroded(p *raster.Planes, radius int) *raster.Planes {
	for range 2 {
		out := p.Like()
		out.EachRow(func(_, y int, row []float32) {
			line := p.Row(0, y)
			for x := range row {
				row[x] = slices.Min(line[max(x-radius, 0):min(x+radius+1, len(line))])
			}
		})
		p = out.Transposed()
	}
	return p
}
