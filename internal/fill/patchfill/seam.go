package patchfill

import "flowrestore/internal/picture/raster"

// seamless returns the fill with its gradients as they are, but shifted smoothly so that it meets its
// surroundings: by how far each known pixel on the rim is from the one that its patch was matched to.
func (l *level) seamless(colour, known *raster.Planes) *raster.Planes {
	const spreadLevels = 10
	gaps, rim := colour.Like(), known.Like()
	for _, target := range l.targets {
		if l.hole[target] {
			continue
		}
		rim.Pix[target] = 1
		for c := range gaps.Channels {
			gaps.Plane(c)[target] = l.pix[int(target)*l.channels+c] - l.pix[int(l.nearest[target])*l.channels+c]
		}
	}
	shift := gaps.Spread(rim, spreadLevels).Smooth(0.2, 0.2, 0.2)
	return l.planes(colour).Mix(1, 1, shift.Multiply(known.Complement()))
}
