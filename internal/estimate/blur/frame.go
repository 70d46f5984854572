package blur

import (
	"image"
	"math"
	"slices"

	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
)

// Mean differences from a frame's tone, in [-1, 1] units: what JPEG's ringing stays under, and what
// a picture must exceed.
const frameRinging, frameContrast = 0.04, 0.12

// Unframed returns the picture within any flat frame or bars, which were added after the blur.
func Unframed(source *pixels.Source) image.Rectangle {
	all, serial := source.Bounds(), *source
	serial.Threads = 1
	w, h := all.Dx(), all.Dy()
	row := func(y, from int) []float32 { return jfif.Luma(serial.Read(image.Rect(from, y, from+w/4, y+1))).Pix }
	column := func(x, from int) []float32 { return jfif.Luma(serial.Read(image.Rect(x, from, x+1, from+h/4))).Pix }
	if min(w, h) < 32 {
		return all
	}
	return image.Rect(frameDepth(row, h, 0), frameDepth(column, w, 0),
		w-frameDepth(row, h, w-w/4), h-frameDepth(column, w, h-h/4))
}

// frameDepth reads lines that cross one side, and returns how deep they all stay of one tone, if
// that ends abruptly. The lines of a far side start at `from`, and are read backwards.
func frameDepth(line func(at, from int) []float32, length, from int) int {
	const lines = 32
	var off []float64 // at each depth, the mean difference from the frame's tone
	var tone float32
	for i := range lines {
		samples := line((2*i+1)*length/(2*lines), from)
		if from > 0 {
			slices.Reverse(samples)
		}
		if i == 0 {
			off, tone = make([]float64, len(samples)), samples[0]
		}
		for depth, v := range samples {
			off[depth] += math.Abs(float64(v-tone)) / lines
		}
	}
	depth := slices.IndexFunc(off, func(v float64) bool { return v > frameRinging })
	if depth < 1 || depth+4 >= len(off) || off[0] > frameRinging/2 || off[depth+1] < max(frameContrast, 0.8*off[depth+4]) {
		return 0
	}
	if off[depth] < 0.8*off[depth+1] { // a line that is part frame
		depth++
	}
	return depth
}
