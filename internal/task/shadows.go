package task

import (
	"math"

	"flowrestore/internal/picture/raster"
)

// shadowCast is what is left of black's pull on noise that is stronger in some channels. Black cuts off noise, which lifts
// the shadows by more the stronger that is. The network undoes the same lift in all three, which leaves a purple cast.
type shadowCast struct {
	deviation float64    // of a sample near black, as the network is told it
	balance   [3]float64 // each channel's own, as a share of that
}

// remove returns x, which is denoised, without it.
func (s shadowCast) remove(x *raster.Planes) *raster.Planes {
	if x.Channels < 3 || s.deviation == 0 || s.balance == [3]float64{1, 1, 1} {
		return x
	}
	// lift is how far above a level the mean of clipped noise about it lies, and how fast that mean rises with it.
	lift := func(level, deviation float64) (by, slope float64) {
		z := level / deviation
		above := (1 + math.Erf(z/math.Sqrt2)) / 2
		return deviation*math.Exp(-z*z/2)/math.Sqrt(2*math.Pi) - level*(1-above), above
	}
	x.EachRow(func(c, _ int, row []float32) {
		own := s.deviation * s.balance[c]
		for i, v := range row {
			if level := max(float64(v)+1, 0); level < 3*max(own, s.deviation) {
				undone, _ := lift(level, s.deviation)
				lifted, slope := lift(level, own)
				row[i] -= float32((lifted - undone) / slope)
			}
		}
	})
	return x
}
