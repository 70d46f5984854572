// Package screen finds a printed halftone or a paper's regular texture, and designs the filter that
// takes it out. Its constants were chosen on held-out training photos, under drawn screens.
package screen

import (
	"cmp"
	"context"
	"image"
	"math"
	"slices"

	"flowrestore/internal/estimate/confidence"
	"flowrestore/internal/numeric/fft"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

// LeastSide is the shortest side, in pixels, on which a screen can be told from a photo.
const LeastSide = 64

const (
	mostPeaks = 64
	// In pixels. A fine scan may have a long period, which needs a spectrum of twice the usual side.
	// The filter grows with that side, and so does the work for each pixel, so a short period does without.
	usualSide, fineScan, longPeriod = 240, 1500, 14
	// Deviations of a pattern, in [-1, 1] units: the faintest that shows, and those between which
	// a texture, which only lies over the photo, turns into a halftone, which is all there is of it.
	faintest, deepestTexture, faintestHalftone = 0.004, 0.08, 0.24
)

// Screen is a regular pattern over a whole photo.
type Screen struct {
	Period   float64 // of its strongest wave, in pixels
	Angle    float64 // of that wave, in degrees anticlockwise, from 0 to 90
	Depth    float64 // the pattern's deviation, in [-1, 1] units
	Halftone float64 // from 0 for a texture to 1 for a halftone
	Evidence confidence.Evidence

	side  int // of the spectrum that the peaks lie in
	peaks []peak
}

// likely is the confidence from which a pattern is taken for a screen.
const likely = 0.8

// Find returns nil if the photo has no screen.
func Find(ctx context.Context, source *pixels.Source) *Screen {
	if s := Guess(ctx, source); s != nil && confidence.Screen.Chance(s.Evidence) >= likely {
		return s
	}
	return nil
}

// Guess returns the photo's plainest regular pattern, which may be the scene's own, or nil if it has none.
func Guess(ctx context.Context, source *pixels.Source) *Screen {
	shorter := min(source.Bounds().Dx(), source.Bounds().Dy())
	if shorter >= fineScan {
		if s := guess(ctx, source, 2*usualSide); s == nil || s.Period >= longPeriod {
			return s
		}
	}
	return guess(ctx, source, min(shorter/16*16, usualSide))
}

// guess looks in a spectrum of that side.
func guess(ctx context.Context, source *pixels.Source, side int) *Screen {
	power := spectrumOf(ctx, source, side)
	// The fewer the patches, the higher chance alone can raise a bin.
	chance := 1.3 / math.Sqrt(float64(max(power.patches, 1)))
	peaks := power.peaks(1.1 + chance)
	slices.SortStableFunc(peaks, func(a, b peak) int { return cmp.Compare(b.power, a.power) })
	plain := func(p peak) bool { return p.prominence > 2+chance }
	first := slices.IndexFunc(peaks, plain)
	if first < 0 {
		return nil
	}
	main := peaks[first]
	// Below the screen's own frequency lies the photo. Only the plainest moiré is taken out there.
	all := slices.Clone(peaks)
	peaks = slices.DeleteFunc(peaks, func(p peak) bool { return p.frequency() < 0.7*main.frequency() && p.prominence < 3.5+chance })
	s := &Screen{Period: float64(side) / main.frequency(), side: side, peaks: peaks[:min(len(peaks), mostPeaks)]}
	s.Angle = math.Mod(math.Round(math.Atan2(-main.y, main.x)*180/math.Pi)+360, 90)
	for _, p := range s.peaks {
		s.Depth = math.Hypot(s.Depth, math.Sqrt(p.power))
	}
	if s.Depth < faintest {
		return nil
	}
	s.Halftone = min(max((s.Depth-deepestTexture)/(faintestHalftone-deepestTexture), 0), 1)
	s.Evidence = s.evidence(power, all, main)
	return s
}

// Kernel returns the filter. It has a notch at each wave, with a skirt for the wave's changing
// strength; and for a halftone it stops all from just over the screen's frequency upwards.
func (s *Screen) Kernel() *raster.Planes {
	const notch, cutOff = 2.0, 1.1 // a sigma in bins; a multiple of the frequency
	skirt := 2 - s.Halftone
	n, plan := s.side, fft.NewPlan(s.side, s.side, 1)
	gain, folded := plan.NewField(), func(d float64) float64 { return d - float64(n)*math.Round(d/float64(n)) }
	for i := range gain.Re {
		x, y := folded(float64(i%n)), folded(float64(i/n))
		squared := x*x + y*y
		passed, noise := 1.0, s.Halftone*s.Halftone*math.Pow(squared*math.Pow(s.Period/float64(n)/cutOff, 2), 4)
		for _, p := range s.peaks {
			dx, dy := folded(x-p.x), folded(y-p.y)
			apart := dx*dx + dy*dy + 1e-6
			if noise += skirt * p.power / 4 * squared / apart * math.Sqrt(squared/apart); apart < 20*notch*notch {
				passed *= math.Pow(1-math.Exp(-apart/(2*notch*notch)), 2)
			}
		}
		gain.Re[i] = float32(passed / (1 + noise))
	}
	plan.Backward(gain)
	reach, sum := n/4+4, 0.0
	k := raster.New(image.Rect(-reach, -reach, reach+1, reach+1), 1, 1)
	k.EachRow(func(_, y int, row []float32) {
		for i := range row {
			fade := min(max(4*(1-math.Hypot(float64(i-reach), float64(y))/float64(reach+1)), 0), 1)
			row[i] = float32(fade) * gain.Re[raster.Mod(y, n)*n+raster.Mod(i-reach, n)]
			sum += float64(row[i])
		}
	})
	return k.Scale(float32(1 / sum))
}
