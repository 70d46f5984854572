package screen

import (
	"math"

	"flowrestore/internal/estimate/confidence"
)

// evidence tells a screen from what else repeats. A screen is fine, and covers the photo evenly. It
// runs two ways with much the same period, and it is most of what is as fine as itself, so that taking it out
// leaves a photo. Lines of text run one way and leave their letters; bricks and fences are sharp, so rich in harmonics.
func (s *Screen) evidence(spectrum *spectrum, all []peak, main peak) confidence.Evidence {
	const faint = 1e-7 // a power
	var crossing, harmonics, coarser float64
	for _, p := range all {
		ratio := p.frequency() / main.frequency()
		if cosine := (p.x*main.x + p.y*main.y) / (p.frequency() * main.frequency()); math.Abs(cosine) < 0.7 && math.Abs(math.Log(ratio)) < 0.2 {
			crossing = max(crossing, p.power)
		}
		if ratio > 1.7 {
			harmonics += p.power * ratio * ratio
		} else if ratio < 0.6 {
			coarser += p.power
		}
	}
	at := spectrum.index(int(math.Round(main.x)), int(math.Round(main.y)))
	return confidence.Evidence{
		"prominence":    main.prominence,
		"period":        math.Log(s.Period),
		"depth":         math.Log(s.Depth),
		"crossing":      math.Sqrt(min(crossing/(main.power+faint), 1)),
		"harmonics":     math.Log(harmonics/(main.power+faint) + 0.05),
		"coarser waves": math.Log(coarser/(main.power+faint) + 0.05),
		"waves":         math.Log(float64(len(all))),
		"patchy":        math.Sqrt(max(math.Log(main.power+faint)-spectrum.level[at], 0)),
		"left over":     confidence.LogRatio(s.leftOver(spectrum, 1.5*main.frequency()), s.Depth*s.Depth, faint),
	}
}

// leftOver sums the power above a frequency that no peak explains.
func (s *Screen) leftOver(spectrum *spectrum, from float64) (sum float64) {
	const reach = 3 // bins
	explained := make([]bool, len(spectrum.power))
	for _, p := range s.peaks {
		for i := range (2*reach + 1) * (2*reach + 1) {
			explained[spectrum.index(int(math.Round(p.x))+i%(2*reach+1)-reach, int(math.Round(p.y))+i/(2*reach+1)-reach)] = true
		}
	}
	for i, power := range spectrum.power {
		x, y := min(i%s.side, s.side-i%s.side), min(i/s.side, s.side-i/s.side)
		if !explained[i] && float64(x*x+y*y) > from*from {
			sum += power
		}
	}
	return sum
}
