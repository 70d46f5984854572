package colours

import (
	"math"

	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/raster"
)

// IsColourful reports that a photo has colours of its own. In a grey or toned print the chroma follows
// from the luma, so it asks how far the known pixels' chroma lies from the mean of their tone's.
func IsColourful(photo, known *raster.Planes) bool {
	if photo.Channels == 1 {
		return false
	}
	const tones, least = 16, 3 / jfif.Levels
	var bins [tones]struct{ count, cb, cr, squares float64 }
	yCbCr := photo.Transform(&jfif.ToYCbCr)
	for i, luma := range yCbCr.Plane(0) {
		bin := &bins[min(max(int((luma+1)/2*tones), 0), tones-1)]
		weight, cb, cr := float64(known.Pix[i]), float64(yCbCr.Plane(1)[i]), float64(yCbCr.Plane(2)[i])
		bin.count, bin.cb, bin.cr, bin.squares = bin.count+weight, bin.cb+weight*cb, bin.cr+weight*cr, bin.squares+weight*(cb*cb+cr*cr)
	}
	var spread, count float64
	for _, bin := range bins {
		if count += bin.count; bin.count > 0 {
			spread += bin.squares - (bin.cb*bin.cb+bin.cr*bin.cr)/bin.count
		}
	}
	return math.Sqrt(spread/count) > least
}
