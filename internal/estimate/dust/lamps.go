package dust

import (
	"image"
	"math"
	"slices"

	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/raster"
)

// spareLamps takes the odds away from bright points, if most have a glow all round them. A light spreads in the lens; dust lies on the picture.
func spareLamps(odds, colour *raster.Planes) {
	const candidate, bright, never = -3, 0.4, -100 // log odds, a luma in [-1, 1] units, and log odds
	if slices.Max(odds.Pix) < candidate {
		return
	}
	var lamps, others []image.Rectangle
	luma := jfif.Luma(colour)
	peaks, inner := luma.Smooth(0.375, 0.25, 0.0625), odds.Rect.Inset(widestLamp+glowTo)
	for y := inner.Min.Y; y < inner.Max.Y; y++ {
		for x := inner.Min.X; x < inner.Max.X; x++ {
			if odds.At(0, x, y) < candidate || luma.At(0, x, y) < bright || slices.Max(peaks.Window(image.Rect(x-1, y-1, x+2, y+2)).Pix) > peaks.At(0, x, y) {
				continue
			}
			if radius, glows := pointAt(luma, x, y); glows {
				lamps = append(lamps, image.Rect(x, y, x+1, y+1).Inset(-radius-glowFrom))
			} else if radius > 0 {
				others = append(others, image.Rect(x, y, x+1, y+1).Inset(-radius-glowFrom))
			}
		}
	}
	// A busy scene hides some glows, and lends others to specks. So all points are lamps, or none.
	if len(lamps) < max(3, len(others)) {
		return
	}
	for _, lamp := range slices.Concat(lamps, others) {
		odds.Paste(raster.New(lamp, 1, 1).Map(func(float32) float32 { return never }))
	}
}

// In pixels: a lamp's radius, and how far beyond that its glow is compared with the ground.
const widestLamp, glowFrom, glowTo = 6, 3, 8

// pointAt returns the radius of a round point of light at a peak, or 0 if there is none.
func pointAt(luma *raster.Planes, x, y int) (radius int, glows bool) {
	const rays, faintestGlow, leastContrast = 16, 0.012, 0.8 // the glow is a share of the contrast
	ring := func(radius int) (values [rays]float32) {
		for i := range values {
			sin, cos := math.Sincos(2 * math.Pi * float64(i) / rays)
			values[i] = luma.At(0, x+int(math.Round(float64(radius)*cos)), y+int(math.Round(float64(radius)*sin)))
		}
		slices.Sort(values[:])
		return values
	}
	peak, ground := luma.At(0, x, y), ring(widestLamp + glowTo)[rays/2]
	for radius := 1; radius <= widestLamp && peak-ground > leastContrast; radius++ {
		// All of its rim must have fallen half way, so that it is round, and no part of a line.
		if ring(radius)[rays-1] > (peak+ground)/2 {
			continue
		}
		// The darker part of each ring is clear of any lamps beside it.
		near, middle, far := ring(radius+glowFrom-1), ring(radius+glowFrom+1), ring(radius+glowTo)
		glow := faintestGlow * (peak - ground)
		return radius, near[rays/4] > middle[rays/4]+glow && middle[rays/4] > far[rays/4]+glow && near[1] > far[rays/4]+glow
	}
	return 0, false
}
