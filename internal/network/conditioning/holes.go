package conditioning

import "flowrestore/internal/picture/raster"

// Holes are those of an image from MarkHoles.
type Holes struct{ lost }

// Encode implements Damage.
func (Holes) Encode() (sigma float64, v Vector) {
	v[round] = -1
	return 0.1, v
}

// MarkHoles returns a smoothly filled image in RGB, with a faint chequer of colour wherever it is not known.
// That is how the network is shown the mask.
func MarkHoles(filled, known *raster.Planes) *raster.Planes {
	const depth = 0.1
	if filled.Channels == 1 {
		filled = filled.Repeat(3)
	} else {
		filled = filled.Clone()
	}
	filled.EachRow(func(c, y int, row []float32) {
		for i, share := range known.Row(0, y) {
			row[i] += depth * (1 - share) * float32(1-2*((filled.Rect.Min.X+i+y+c)&1))
		}
	})
	return filled
}
