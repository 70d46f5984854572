package dust

import (
	"image"

	"flowrestore/internal/picture/raster"
)

// markHotPixels makes sure of each pixel that stands far above all its neighbours in one channel alone. No lens draws that.
func markHotPixels(odds, colour *raster.Planes) {
	const least, certain = 0.3, 10 // a rise in [-1, 1] units, and log odds
	rise := func(c, x, y int) (above, spread float32) {
		low, high := float32(1), float32(-1)
		for i := range 9 {
			if p := image.Pt(x+i%3-1, y+i/3-1); i != 4 && p.In(odds.Rect) {
				low, high = min(low, colour.At(c, p.X, p.Y)), max(high, colour.At(c, p.X, p.Y))
			}
		}
		return colour.At(c, x, y) - high, high - low
	}
	for c := range 3 {
		for y := odds.Rect.Min.Y; y < odds.Rect.Max.Y; y++ {
			before := float32(-1)
			for i, v := range colour.Row(c, y)[odds.Rect.Min.X-colour.Rect.Min.X:][:odds.Rect.Dx()] {
				if x := odds.Rect.Min.X + i; v > before+least {
					above, spread := rise(c, x, y)
					second, _ := rise((c+1)%3, x, y)
					third, _ := rise((c+2)%3, x, y)
					if above > max(least, spread, 3*second, 3*third) {
						odds.Set(0, x, y, certain)
					}
				}
				before = v
			}
		}
	}
}
