package estimate

import (
	"math"

	"flowrestore/internal/numeric/rank"
	"flowrestore/internal/picture/raster"
)

// balanceOf returns how noisy each channel is near black, over their root mean square. It is all 1 unless they plainly differ.
func balanceOf(source view) [3]float64 {
	const side, patches, fewest, dark, plainly = 16, 600, 12, -0.7, 1.2
	even := [3]float64{1, 1, 1}
	if source.Channels < 3 {
		return even
	}
	// Black cuts off the lower half of the noise, so only the upper half is measured.
	all := survey(source, side, side, patches, func(patch *raster.Planes) (reach [3]float64, ok bool) {
		for c := range reach {
			middle := rank.Quantile(patch.Plane(c), 0.5)
			if reach[c] = float64(rank.Quantile(patch.Plane(c), 0.85) - middle); middle > dark || reach[c] == 0 {
				return reach, false
			}
		}
		return reach, true
	})
	if len(all) < fewest {
		return even
	}
	var balance [3]float64
	for c := range balance {
		var reaches []float64
		for _, reach := range all {
			reaches = append(reaches, reach[c])
		}
		balance[c] = rank.Quantile(reaches, 0.3)
	}
	if max(balance[0], balance[1], balance[2]) < plainly*min(balance[0], balance[1], balance[2]) {
		return even
	}
	mean := math.Sqrt((balance[0]*balance[0] + balance[1]*balance[1] + balance[2]*balance[2]) / 3)
	return [3]float64{balance[0] / mean, balance[1] / mean, balance[2] / mean}
}
