package blur

import (
	"math"
	"math/cmplx"

	"flowrestore/internal/numeric/rank"
	"flowrestore/internal/picture/light"
	"flowrestore/internal/picture/raster"
)

// findEnlarged measures how plainly the view was interpolated from a smaller picture. That blurs like a missed
// focus, but undoing it only brings back the old pixels, as squares. Such a picture bends most at the old pixels'
// places, at one spacing in both directions. Other blurred photos give about 0, but a sharp pattern can give more.
func (s *Scene) findEnlarged() float64 {
	const lowest, highest = 1. / 14, 0.47 // cycles a pixel
	grey := mixed(s.near, light.Encoded)
	across, down := bends(grey), bends(grey.Transposed())
	step, most := 0.5/float64(max(grey.Rect.Dx(), grey.Rect.Dy())), 0.0
	var strengths []float64
	for f := lowest; f < highest; f += step {
		strength := min(waveIn(across, f), waveIn(down, f))
		if strengths = append(strengths, strength); math.Abs(f-math.Round(8*f)/8) > 4*step { // JPEG's blocks leave such a grid too.
			most = max(most, strength)
		}
	}
	chance := 1 + 3/math.Sqrt(float64(min(len(across), len(down)))) // The fewer the strips, the higher it raises a wave.
	return math.Log(max(most/(chance*rank.Quantile(strengths, 0.5)+1e-9), 1))
}

// bends returns how much each column differs from its neighbours, under a Hann window. It has a line for each strip of
// rows, since the grid may be askew. A root keeps a few edges from deciding.
func bends(grey *raster.Planes) (lines [][]float64) {
	const strip = 48 // rows
	for top := grey.Rect.Min.Y; top+strip <= grey.Rect.Max.Y; top += strip {
		sums, mean := make([]float64, grey.Rect.Dx()-2), 0.0
		for y := top; y < top+strip; y++ {
			row := grey.Row(0, y)
			for x := range sums {
				bend := math.Sqrt(math.Abs(float64(row[x] - 2*row[x+1] + row[x+2])))
				sums[x], mean = sums[x]+bend, mean+bend/float64(len(sums))
			}
		}
		for x := range sums {
			window := math.Sin(math.Pi * (float64(x) + 0.5) / float64(len(sums)))
			sums[x] = (sums[x] - mean) * window * window
		}
		lines = append(lines, sums)
	}
	return lines
}

// waveIn returns the mean amplitude of one frequency in some lines.
func waveIn(lines [][]float64, frequency float64) (mean float64) {
	turn := cmplx.Rect(1, 2*math.Pi*frequency)
	for _, line := range lines {
		var sum complex128
		for _, v := range line {
			sum = sum*turn + complex(v, 0)
		}
		mean += cmplx.Abs(sum) / float64(len(line)*len(lines))
	}
	return mean
}
