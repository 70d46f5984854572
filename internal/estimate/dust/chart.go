package dust

import (
	"image"
	"math"

	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

// Log odds, chosen on held-out photos. A mark needs one sure pixel, and then takes in the likely
// ones around that, which are its soft edge.
const (
	usuallySure, sureRange = -0.5, 8.0 // at an amount of 0.5, and from 0 to 1
	// Sure is more, by up to these: for a wide mark, which may be a nostril or an ear; in a photo with
	// no plain dust, where a doubtful mark is more likely a detail; and in a reduced copy.
	whenWide, whenClean, whenReduced = 5.5, 2.5, 1.0
	plain, dustyShare                = 3.0, 5e-4 // a photo is dusty once that share of its pixels have those odds

	edgeReach, widthReach, gapReach = 3, 4, 2 // pixels
	thin                            = 0.62    // a width, below which a mark is followed to its end
)

// chart holds the log odds of a whole photo, in a byte each.
type chart struct{ *image.Gray }

const evenOdds, levelsPerUnit = 128, 10

func newChart(bounds image.Rectangle) chart { return chart{image.NewGray(bounds)} }

func oddsOf(level uint8) float64 { return (float64(level) - evenOdds) / levelsPerUnit }

func (c chart) store(odds *raster.Planes, tile image.Rectangle) {
	for y := tile.Min.Y; y < tile.Max.Y; y++ {
		row := c.Pix[c.PixOffset(tile.Min.X, y):]
		for i, v := range odds.Row(0, y)[tile.Min.X-odds.Rect.Min.X:][:tile.Dx()] {
			row[i] = uint8(min(max(evenOdds+0.5+levelsPerUnit*v, 0), 255))
		}
	}
}

// mark whitens the marks in a mask that is n times as long.
func (c chart) mark(mask *pixels.Image, n int, amount float64) {
	eager := sureRange * (amount - 0.5)
	sure := usuallySure - eager + whenClean*(1-min(c.shareAbove(plain, c.Rect)/dustyShare, 1)) + whenReduced*float64(min(n-1, 1))
	likely := min(-eager/2, 0)
	taken := make([]uint8, len(c.Pix)/8+1) // a bit each
	var line []image.Point                 // thin pixels whose neighbours have yet to be taken
	take := func(x, y int, odds float64) {
		i := y*c.Stride + x
		if odds <= likely || taken[i/8]>>(i%8)&1 != 0 {
			return
		}
		taken[i/8] |= 1 << (i % 8)
		if whiten(mask, raster.Enlarge(c.around(x, y, 0), n)); c.width(x, y, likely) < thin {
			line = append(line, image.Pt(x, y))
		}
	}
	for i, level := range c.Pix {
		x, y := i%c.Stride, i/c.Stride
		if oddsOf(level) <= max(sure, likely) {
			continue
		}
		if width := c.width(x, y, likely); oddsOf(level) <= sure+whenWide*width*math.Sqrt(width) {
			continue
		}
		c.each(c.around(x, y, edgeReach), take)
		for last := len(line) - 1; last >= 0; last = len(line) - 1 {
			p := line[last]
			line = line[:last]
			c.each(c.around(p.X, p.Y, gapReach), take)
		}
	}
}

func (c chart) around(x, y, reach int) image.Rectangle {
	return image.Rect(x, y, x+1, y+1).Inset(-reach).Intersect(c.Rect)
}

// width is the largest share that is likely of any square near a pixel, so that a wide mark's rim counts as wide too.
func (c chart) width(x, y int, likely float64) (share float64) {
	for i := range 9 {
		if square := c.around(x+(i%3-1)*edgeReach, y+(i/3-1)*edgeReach, widthReach); raster.Area(square) > widthReach*widthReach {
			share = max(share, c.shareAbove(likely, square))
		}
	}
	return share
}

func (c chart) each(r image.Rectangle, visit func(x, y int, odds float64)) {
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			visit(x, y, oddsOf(c.Pix[y*c.Stride+x]))
		}
	}
}

func (c chart) shareAbove(least float64, r image.Rectangle) float64 {
	count := 0
	c.each(r, func(_, _ int, odds float64) {
		if odds > least {
			count++
		}
	})
	return float64(count) / float64(raster.Area(r))
}

func whiten(mask *pixels.Image, r image.Rectangle) {
	r = r.Intersect(pixels.Bounds(mask))
	for y := r.Min.Y; y < r.Max.Y; y++ {
		row := pixels.Row(mask, y)[r.Min.X:r.Max.X]
		for i := range row {
			row[i] = 255
		}
	}
}
