package marks

import (
	"image"

	"flowrestore/internal/picture/pixels"
)

// Levels, from 0 to 1.
const (
	highestLabel = 16. / 255
	faintestMark = 0.2
	alike        = 0.06 // colours this close are one, but for JPEG
)

type pixel struct {
	rgb   [3]float32
	alpha float32
}

func (p pixel) luma() float32 {
	return p.rgb[0] + 0.587*(p.rgb[1]-p.rgb[0]) + 0.114*(p.rgb[2]-p.rgb[0])
}
func (p pixel) brightest() float32 { return max(p.rgb[0], p.rgb[1], p.rgb[2]) }
func (p pixel) darkest() float32   { return min(p.rgb[0], p.rgb[1], p.rgb[2]) }

func (p pixel) distance(q pixel) (most float32) {
	for c, v := range p.rgb {
		most = max(most, v-q.rgb[c], q.rgb[c]-v)
	}
	return most
}

// scan visits each pixel of a mask, with that of the photo if there is one. What is not finite reads as 0.
func scan(visit func(at image.Point, mask, photo pixel), mask, photo *pixels.Image) {
	var rows [2][]pixel
	line := make([]float32, 4*mask.Width)
	for i := range rows {
		rows[i] = make([]pixel, mask.Width)
	}
	for y := range mask.Height {
		for i, m := range [...]*pixels.Image{mask, photo} {
			if m != nil {
				load(rows[i], line[:m.Width*m.Channels], m, y)
			}
		}
		for x, p := range rows[0] {
			visit(image.Pt(x, y), p, rows[1][x])
		}
	}
}

func load(row []pixel, line []float32, m *pixels.Image, y int) {
	pixels.Load(line, m, 0, y)
	for i, v := range line {
		if v-v != 0 {
			line[i] = 0
		}
	}
	step, alpha := pixels.Colours(m)/3, pixels.HasAlpha(m)
	for x := range row {
		s := line[x*m.Channels:]
		if row[x] = (pixel{[3]float32{s[0], s[step], s[2*step]}, 1}); alpha {
			row[x].alpha = s[m.Channels-1]
		}
	}
}

// look is what a mask holds.
type look struct {
	brightest, darkest, mostOpaque float32 // of any channel of any visible pixel
	// Shares of all pixels: transparent; not grey; black or white; like the photo; and the last, but not black or white.
	clear, coloured, plain, same, copied float64
}

func survey(mask, photo *pixels.Image) (l look) {
	l.darkest = 1
	var unseen, coloured, plain, same, copied int
	scan(func(_ image.Point, p, under pixel) {
		if p.alpha <= 0 {
			unseen++
			return
		}
		high, low := p.brightest(), p.darkest()
		l.brightest, l.darkest, l.mostOpaque = max(l.brightest, high), min(l.darkest, low), max(l.mostOpaque, p.alpha)
		isPlain, isSame := high < alike || low > 1-alike, p.distance(under) < alike
		coloured, plain = coloured+count(high-low > faintestMark), plain+count(isPlain)
		same, copied = same+count(isSame), copied+count(isSame && !isPlain)
	}, mask, photo)
	all := float64(mask.Width * mask.Height)
	l.clear, l.coloured, l.plain, l.same, l.copied = float64(unseen)/all, float64(coloured)/all, float64(plain)/all, float64(same)/all, float64(copied)/all
	return l
}

// isCopy asks for some likeness beyond black and white, which a night sky shares with any mask.
func (l look) isCopy() bool { return l.same > 0.4 && l.copied > 0.02 }

// shape describes the light part of a mask.
type shape struct {
	share, border float64 // of all pixels, and of those along the edges
	clumping      float64 // how much likelier than any pixel a dark one's neighbour is to be dark
}

func shapeOf(mask *pixels.Image, light rule) shape {
	var dark, pairs, edge, lightEdge int
	above, here := make([]int, mask.Width+2), make([]int, mask.Width+2)
	inner := pixels.Bounds(mask).Inset(1)
	scan(func(at image.Point, p, _ pixel) {
		if at.X == 0 {
			above, here = here, above
		}
		x, isDark := at.X, count(!light(p))
		here[x+1], dark, pairs = isDark, dark+isDark, pairs+isDark*(here[x]+above[x]+above[x+1]+above[x+2])
		if !at.In(inner) {
			edge, lightEdge = edge+1, lightEdge+1-isDark
		}
	}, mask, nil)
	darkShare := float64(dark) / float64(mask.Width*mask.Height)
	return shape{1 - darkShare, float64(lightEdge) / float64(edge), float64(pairs)/float64(4*max(dark, 1)) - darkShare}
}

func count(holds bool) int {
	if holds {
		return 1
	}
	return 0
}
