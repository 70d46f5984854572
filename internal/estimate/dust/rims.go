package dust

import (
	"math"

	"flowrestore/internal/numeric/kernel"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/raster"
)

// rims tells a scene's own lines from marks. The rim of a sign, a cornice, or one wire among others runs along the
// edges of what is around it. A mark lies on the picture, and takes no account of them.
type rims struct{ lines, scene structure }

// rimsOf is given a picture, and the odds that each finder gave it.
func rimsOf(colour, specks, cracks *raster.Planes) rims {
	const doubtful = -1 // log odds, from which a pixel may be part of a mark
	lines, marked := cracks.Like(), cracks.Like()
	for i, crack := range cracks.Pix {
		if lines.Pix[i] = min(max(crack, specks.Pix[i]+doubtful, doubtful), plainCrack); lines.Pix[i] > doubtful {
			marked.Pix[i] = 1
		}
	}
	unmarked := marked.Smooth(1, 1).Map(func(near float32) float32 { return 1 - min(near, 1) })
	return rims{structureOf(lines), structureOf(colour.Spread(unmarked, 4))}
}

// at reports that the picture, with its marks taken out, changes more across the line at a pixel than along it.
func (r rims) at(i int) bool {
	const (
		ratio = 1.5                             // chosen on the training photos, with and without simulated cracks
		flat  = 1 / (jfif.Levels * jfif.Levels) // a squared slope that is too faint to have a direction
	)
	lineEnergy, lineCos, lineSin := r.lines.at(i)
	directed := math.Hypot(lineCos, lineSin)
	if directed <= lineEnergy/2 { // a speck, or a fork
		return false
	}
	energy, cos, sin := r.scene.at(i)
	excess := (cos*lineCos + sin*lineSin) / directed
	return (energy+excess)/2 > ratio*(energy-excess)/2+flat
}

// structure is a structure tensor: the local mean of the squared slope, and of that times the cosine and the sine of twice its angle.
type structure struct{ *raster.Planes }

func (s structure) at(i int) (energy, cos, sin float64) {
	return float64(s.Plane(0)[i]), float64(s.Plane(1)[i]), float64(s.Plane(2)[i])
}

func structureOf(p *raster.Planes) structure {
	const neighbourhood = 6 // a sigma, in pixels
	sums, inner := raster.New(p.Rect, 3, p.Threads), p.Rect.Inset(1)
	p = p.Smooth(kernel.GaussianTaps(1, 3)...)
	for c := range p.Channels {
		for y := inner.Min.Y; y < inner.Max.Y; y++ {
			above, row, below := p.Row(c, y-1), p.Row(c, y), p.Row(c, y+1)
			energy, cos, sin := sums.Row(0, y), sums.Row(1, y), sums.Row(2, y)
			for i := 1; i < len(row)-1; i++ {
				dx, dy := (row[i+1]-row[i-1])/2, (below[i]-above[i])/2
				energy[i], cos[i], sin[i] = energy[i]+dx*dx+dy*dy, cos[i]+dx*dx-dy*dy, sin[i]+2*dx*dy
			}
		}
	}
	return structure{sums.Smooth(kernel.GaussianTaps(neighbourhood, 3*neighbourhood)...)}
}
