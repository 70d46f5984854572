package fading

import (
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/raster"
)

// A rich sepia has about this mean gap between a pixel's highest and lowest channels, in [-1, 1] units.
// What a print has beyond it is taken for yellowing.
// One with less than the faintest is grey.
const faintestTone, richestTone = 0.1, 0.28

func toneOf(picked *raster.Planes) float32 {
	red, green, blue := picked.Plane(0), picked.Plane(1), picked.Plane(2)
	var sum float32
	for i := range red {
		sum += max(red[i], green[i], blue[i]) - min(red[i], green[i], blue[i])
	}
	return sum / float32(len(red))
}

// undoOneToned corrects luma, and keeps each pixel's hue. The tone thins as a pixel moves towards
// black or white, which whitens the paper and keeps every channel within range.
func (r *Reading) undoOneToned(red, green, blue []float32) {
	weights := &jfif.ToYCbCr[0]
	for i := range red {
		luma := weights[0]*red[i] + weights[1]*green[i] + weights[2]*blue[i]
		was := (luma + 1) / 2
		is, share := r.luma.at(was), r.tone
		if is < was {
			share = min(share, is/was)
		} else if is > was {
			share = min(share, (1-is)/(1-was))
		}
		grey := 2*is - 1
		red[i], green[i], blue[i] = grey+share*(red[i]-luma), grey+share*(green[i]-luma), grey+share*(blue[i]-luma)
	}
}

// Neutral returns a reading whose Undo also makes the picture grey.
func (r *Reading) Neutral() *Reading {
	neutral := *r
	neutral.oneTonedOdds, neutral.tone = oneToned+1, 0
	return &neutral
}
