package dust

import (
	"image"
	"math"

	"flowrestore/internal/network"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

// Log odds. A mark needs one sure pixel. It then takes in the likely ones around that, which
// are its soft edge, and is followed as far as it is thin. Only those two odds depend on the amount, so a mask grows with it.
const (
	usualAmount            = 0.5
	sureRange, likelyRange = 6.0, 2.0 // over amounts from 0 to 1
	// Sure is more, by up to these: in a photo with no plain marks, where a doubtful
	// one is more likely a detail; and in a reduced copy.
	whenClean, whenReduced = 2.5, 1.0
	plain, dustyShare      = 2.7, 5e-4 // a photo is dusty once that share of its pixels have those odds

	edgeReach, widthReach, gapReach = 3, 4, 2    // pixels
	thin, wide                      = 0.62, 0.75 // widths
)

// limits are one finder's odds, at the usual amount.
type limits struct {
	sure, likely float64
	// What is wide may be an ear or a collar. So it needs up to whenWide more, and wideSure at any amount.
	whenWide, wideSure float64
	onlyThinIsEager    bool // An amount beyond the usual one finds only what is thin.
}

// The crack finder was shown such decoys in training, and is used only on what may be cracked.
var limitsOf = map[network.Role]limits{
	network.FindMarks:  {sure: -0.5, likely: 0, whenWide: 5, wideSure: 2.5, onlyThinIsEager: true},
	network.FindCracks: {sure: -0.5, likely: -0.5, whenWide: 2, wideSure: 1},
}

// chart holds the log odds of a whole photo, reduced by n, in a byte each.
type chart struct {
	*image.Gray
	n      int
	limits limits
}

const evenOdds, levelsPerUnit = 128, 10

func newChart(bounds image.Rectangle, n int) chart { return chart{Gray: image.NewGray(bounds), n: n} }

func levelOf(odds float64) uint8 { return uint8(min(max(evenOdds+0.5+levelsPerUnit*odds, 0), 255)) }

func (c chart) store(odds *raster.Planes, tile image.Rectangle) {
	for y := tile.Min.Y; y < tile.Max.Y; y++ {
		row := c.Pix[c.PixOffset(tile.Min.X, y):]
		for i, v := range odds.Row(0, y)[tile.Min.X-odds.Rect.Min.X:][:tile.Dx()] {
			row[i] = levelOf(float64(v))
		}
	}
}

// mark whitens what the charts show at an amount, and returns the mask.
func mark(mask *pixels.Image, charts []chart, amount float64) *pixels.Image {
	eager := amount - usualAmount
	for _, c := range charts {
		l := c.limits
		doubt := whenReduced*float64(min(c.n-1, 1)) - sureRange*eager
		clean := 1 - min(c.shareAbove(plain, c.Rect)/dustyShare, 1)
		l.sure, l.likely = l.sure+doubt+whenClean*clean, l.likely-likelyRange*eager
		c.follow(mask, l, sureRange*max(eager, 0))
	}
	return mask
}

// follow whitens the marks that have a sure pixel. The limits have been moved by the amount, which lowered sure by eased.
func (c chart) follow(mask *pixels.Image, l limits, eased float64) {
	seed, least := levelOf(max(l.sure, l.likely)), levelOf(l.likely)
	taken := make([]uint8, len(c.Pix)/8+1) // a bit each
	var line []image.Point                 // thin pixels whose neighbours have yet to be taken
	take := func(r image.Rectangle) {
		for y := r.Min.Y; y < r.Max.Y; y++ {
			for x := r.Min.X; x < r.Max.X; x++ {
				if i := c.PixOffset(x, y); c.Pix[i] > least && taken[i/8]>>(i%8)&1 == 0 {
					taken[i/8] |= 1 << (i % 8)
					if whiten(mask, raster.Enlarge(c.around(x, y, 0), c.n)); c.width(x, y) < thin {
						line = append(line, image.Pt(x, y))
					}
				}
			}
		}
	}
	for i, level := range c.Pix {
		if level <= seed {
			continue
		}
		x, y := i%c.Stride, i/c.Stride
		width, sure := c.width(x, y), l.sure
		if l.onlyThinIsEager && width >= thin {
			sure += eased
		}
		if level <= levelOf(sure+l.whenWide*width*math.Sqrt(width)) || width > wide && level <= levelOf(l.wideSure) {
			continue
		}
		for take(c.around(x, y, edgeReach)); len(line) > 0; {
			p := line[len(line)-1]
			line = line[:len(line)-1]
			take(c.around(p.X, p.Y, gapReach))
		}
	}
}

func (c chart) around(x, y, reach int) image.Rectangle {
	return image.Rect(x, y, x+1, y+1).Inset(-reach).Intersect(c.Rect)
}

// width is the largest share that has even odds of any square near a pixel, so that a wide mark's rim counts as wide too.
func (c chart) width(x, y int) (share float64) {
	for i := range 9 {
		if square := c.around(x+(i%3-1)*edgeReach, y+(i/3-1)*edgeReach, widthReach); raster.Area(square) > widthReach*widthReach {
			share = max(share, c.shareAbove(0, square))
		}
	}
	return share
}

func (c chart) shareAbove(least float64, r image.Rectangle) float64 {
	count, limit := 0, levelOf(least)
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for _, level := range c.Pix[c.PixOffset(r.Min.X, y):][:r.Dx()] {
			if level > limit {
				count++
			}
		}
	}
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

// deferTo drops the narrow marks that the chart of twice the size shows too. Their coarse outlines would be several times as wide as they are.
func (c chart) deferTo(finer chart) {
	const narrow, reach = 0.5, 2 // a width, and pixels
	const least, shown = -2, 1   // log odds: what no amount takes, and what the finer chart must have
	var dropped []int
	for i, level := range c.Pix {
		if level <= levelOf(least) {
			continue
		}
		x, y := i%c.Stride, i/c.Stride
		if c.width(x, y) < narrow && finer.shareAbove(shown, raster.Enlarge(c.around(x, y, reach), 2).Intersect(finer.Rect)) > 0 {
			dropped = append(dropped, i)
		}
	}
	for _, i := range dropped {
		c.Pix[i] = 0
	}
}
