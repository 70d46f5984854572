package blur

import (
	"image"
	"maps"
	"math"
	"slices"

	"flowrestore/internal/estimate/confidence"
	"flowrestore/internal/numeric/kernel"
	"flowrestore/internal/numeric/rank"
	"flowrestore/internal/picture/light"
	"flowrestore/internal/picture/raster"
)

// Question is what the evidence for a blur of its kind answers.
func (b Blur) Question() confidence.Question {
	if b.Kind == Soft {
		return confidence.SoftEdges
	}
	return confidence.Kernel
}

// Confidence is the chance that undoing the blur would bring the photo nearer to what it should be.
func (s *Scene) Confidence(b Blur) float64 { return b.Question().Chance(s.Evidence(b)) }

// Evidence measures all that speaks for a blur or against it: the kernel's shape, how sharp the
// photo is, how well the kernel explains the photo, and what becomes of the view when it is undone.
func (s *Scene) Evidence(b Blur) confidence.Evidence {
	const faintTroughs = 0.005 // nats a frequency
	k, curve, troughs := b.Kernel(), light.Encoded, math.Inf(-1)
	for _, c := range curves {
		if fit := s.spectra[c]().evidence(k); fit > troughs {
			curve, troughs = c, fit
		}
	}
	// A Gaussian leaves no troughs, so what one as wide gains is only a steep fall.
	fall := max(s.spectra[curve]().evidence(kernel.Gaussian(math.Sqrt(kernel.Area(k)/4/math.Pi))), 0)
	left := unexplained(s.near, k, curve).Pix
	calm, worst := float64(rank.Quantile(left, 0.3)), float64(rank.Quantile(left, 0.98))
	e := confidence.Evidence{
		"troughs":             math.Asinh(troughs / faintTroughs),
		"troughs beyond fall": math.Asinh((troughs - fall) / faintTroughs),
		"unexplained":         confidence.LogRatio(worst, s.noise*s.noise, 1e-5),
		"unevenly explained":  confidence.LogRatio(worst, calm, 1e-5),
		"span":                math.Log(float64(kernel.Span(k))),
		"area":                math.Log(kernel.Area(k)),
		"dot":                 dotShare(k),
		"disc":                map[Kind]float64{Defocus: 1}[b.Kind],
		"view":                math.Log(float64(raster.Area(s.near.Rect))),
		"clipped":             math.Sqrt(s.blown()),
		"sharp edges":         s.crispest(),
		"enlarged":            s.enlarged(),
		"no fine detail":      math.Log(s.softest() + 0.2),
	}
	maps.Copy(e, s.tried(k, curve))
	return e
}

// dotShare is the share of a kernel's sum of squares that lies near its peak. A wide shake whose
// path was not found comes out as a dot with faint wisps.
func dotShare(k *raster.Planes) float64 {
	const reach = 2 // pixels
	peak := slices.Index(k.Pix, slices.Max(k.Pix))
	around := k.Window(k.Rect.Intersect(image.Rect(0, 0, 1, 1).Inset(-reach).Add(k.Rect.Min).Add(image.Pt(peak%k.Rect.Dx(), peak/k.Rect.Dx()))))
	return kernel.Area(k) / kernel.Area(around)
}

// tried undoes a kernel in the view, and compares that with doing nothing, as a whole and cell by cell.
// A photo's gradient is sparse. A right kernel gathers edges, and so makes it sparser. A wrong one
// adds rings and ghosts, most of all around what was sharp, and drives shadows below black.
func (s *Scene) tried(k *raster.Planes, curve light.Curve) confidence.Evidence {
	const cell, faint = 24, 1e-3 // pixels; a slope
	grey := mixed(s.near, curve)
	before, after := undone(grey, dot()), undone(grey, k)
	was, is := slopesIn(before, cell), slopesIn(after, cell)
	var crisper, total float64
	var gains, changes []float64
	for i, weight := range was.rms {
		change := confidence.LogRatio(is.rms[i], is.mean[i], faint) - confidence.LogRatio(weight, was.mean[i], faint)
		crisper, total = crisper+weight*math.Tanh(10*change), total+weight
		gains, changes = append(gains, confidence.LogRatio(is.mean[i], was.mean[i], faint)), append(changes, change)
	}
	coarse := func(p *raster.Planes) float64 { return mean(steepness(p.Shrink(4)).Map(root)) }
	change := after.Clone().Mix(1, -1, before)
	black, contrast := curve.To(-1), math.Sqrt(mean(steepness(before.Shrink(8))))
	below := grey.Window(change.Rect).Mix(1, 1, change).Map(func(v float32) float32 { return max(black-v, 0) })
	return confidence.Evidence{
		"crisper":       math.Asinh((is.sparsity - was.sparsity) / 0.05),
		"cells crisper": crisper / (total + faint),
		"worst cells":   rank.Quantile(changes, 0.1),
		"usual gain":    rank.Quantile(gains, 0.5),
		"largest gain":  rank.Quantile(gains, 0.95),
		"ghosts":        confidence.LogRatio(coarse(after), coarse(before), faint),
		"below black":   math.Log(math.Sqrt(mean(below.Multiply(below)))/(contrast+faint) + 0.01),
	}
}

// slopes sums up the size of a picture's gradient.
type slopes struct {
	mean, rms []float64 // in each cell
	sparsity  float64   // the log of the whole's RMS over its mean
}

func slopesIn(p *raster.Planes, cell int) (s slopes) {
	squares := steepness(p.Smooth(0.6, 0.2))
	sizes := squares.Clone().Map(root)
	energies := squares.Shrink(cell).Pix
	for i, size := range sizes.Shrink(cell).Pix {
		s.mean, s.rms = append(s.mean, float64(size)), append(s.rms, float64(root(energies[i])))
	}
	s.sparsity = confidence.LogRatio(math.Sqrt(mean(squares)), mean(sizes), 1e-9)
	return s
}

func root(v float32) float32 { return float32(math.Sqrt(float64(v))) }
