// Package synth draws the random masks of the paper's experiments.
package synth

import (
	"math"
	"math/rand/v2"

	"flowrestore/internal/picture/pixels"
)

// Scattered marks each pixel with the given probability.
func Scattered(width, height int, share float64, rng *rand.Rand) *pixels.Image {
	mask := pixels.New(width, height, 1, pixels.U8)
	for i := range mask.Pix {
		if rng.Float64() < share {
			mask.Pix[i] = 255
		}
	}
	return mask
}

// Box marks a square in the middle.
func Box(width, height, side int) *pixels.Image {
	mask := pixels.New(width, height, 1, pixels.U8)
	across, down := min(side, width), min(side, height)
	for y := range down {
		row := pixels.Row(mask, (height-down)/2+y)[(width-across)/2:]
		for x := range across {
			row[x] = 255
		}
	}
	return mask
}

// Strokes marks wandering brush strokes.
func Strokes(width, height, count int, rng *rand.Rand) *pixels.Image {
	mask, size := pixels.New(width, height, 1, pixels.U8), float64(min(width, height))
	for range count {
		x, y, heading := rng.Float64()*float64(width), rng.Float64()*float64(height), rng.Float64()*2*math.Pi
		radius := max(size*(0.004+0.02*rng.Float64()), 1)
		for travelled := 0.0; travelled < size/2; travelled += radius / 2 {
			for v := max(int(y-radius), 0); v <= min(int(y+radius), height-1); v++ {
				for u := max(int(x-radius), 0); u <= min(int(x+radius), width-1); u++ {
					if math.Hypot(float64(u)-x, float64(v)-y) <= radius {
						mask.Pix[v*width+u] = 255
					}
				}
			}
			heading += 0.15 * rng.NormFloat64()
			x, y = x+radius/2*math.Cos(heading), y+radius/2*math.Sin(heading)
		}
	}
	return mask
}
