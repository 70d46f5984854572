package blur

import (
	"math"
	"slices"
	"sync"

	"flowrestore/internal/numeric/fft"
	"flowrestore/internal/numeric/rank"
	"flowrestore/internal/picture/light"
	"flowrestore/internal/picture/raster"
)

const (
	knots, sectors = 7, 24 // of the scene's own spectrum: outwards, and around
	spectrumFade   = 16    // pixels
	evenCell       = 16    // pixels; contrast is evened out over a few of these
	fittingRounds  = 6
	topFrequency   = 0.36 // cycles a pixel; above it lie only noise and JPEG's marks
	troughFloor    = 3e-4 // the share of the power that is left in a real kernel's troughs
	clipShunning   = 30   // an area counts half once one pixel in this many is clipped
)

// spectrum judges kernels by the troughs that they leave in a view's power spectrum. The scene's
// own spectrum may be any smooth function of frequency times any of direction, so a soft or a
// striped scene is no evidence. That also makes it blind to Gaussian blur.
type spectrum struct {
	torus
	bins    []bin
	work    fft.Field
	working sync.Mutex // guesses are judged side by side
	noise   float32    // a first guess at its power
	sharp   float64    // the cost of no blur
}

type bin struct {
	index, sector, knot int
	between             float32 // from this knot to the next
	weight, power       float32
	usual               float32 // the power in a usual scene, but for a factor
}

func newSpectrum(colour *raster.Planes, curve light.Curve) *spectrum {
	s := &spectrum{torus: newTorus(colour.Rect.Size())}
	grey := mixed(colour, curve)
	g, even := s.slopes(grey, spectrumFade), evenness(grey, clipped(colour))
	for i, v := range even.Pix {
		at := i/grey.Rect.Dx()*s.Width + i%grey.Rect.Dx()
		g.Re[at], g.Im[at] = v*g.Re[at], v*g.Im[at]
	}
	s.work = s.integral(g)
	var finest []float32
	for v := range s.Height / 2 {
		for u := -s.Width / 2; u < s.Width/2; u++ {
			across, down := float64(u)/float64(s.Width), float64(v)/float64(s.Height)
			f := math.Hypot(across, down) / topFrequency
			if f >= 1 || v == 0 && u <= 0 {
				continue
			}
			i := s.index(u, v)
			knot, between := math.Modf(math.Sqrt(f) * (knots - 1))
			power := s.work.Re[i]*s.work.Re[i] + s.work.Im[i]*s.work.Im[i] + 1e-6
			s.bins = append(s.bins, bin{i, int(math.Atan2(down, across)/math.Pi*sectors+0.5) % sectors, int(knot),
				float32(between), float32(min(1, 2.5*(1-f))), power, float32(math.Pow(f, -2.4))})
			if f > 0.9 {
				finest = append(finest, power)
			}
		}
	}
	s.noise = rank.Quantile(finest, 0.5)
	s.sharp = s.cost(dot())
	return s
}

// evenness is a smooth gain that keeps a few strong edges, or clipped ones, from deciding alone.
func evenness(grey, clipped *raster.Planes) *raster.Planes {
	energy := steepness(grey).Shrink(evenCell).Smooth(0.5, 0.25)
	usual := rank.Quantile(energy.Pix, 0.7) + 1e-9
	spoilt := clipped.Shrink(evenCell).Smooth(0.5, 0.25)
	for i, e := range energy.Pix {
		energy.Pix[i] = float32(math.Sqrt(float64(usual/(usual+e)))) / (1 + clipShunning*spoilt.Pix[i])
	}
	return energy.Grow(evenCell, grey.Rect)
}

// evidence is how much likelier the view is with the kernel than with no blur, in nats a frequency.
func (s *spectrum) evidence(k *raster.Planes) float64 { return s.sharp - s.cost(k) }

// cost is Whittle's negative log-likelihood.
func (s *spectrum) cost(k *raster.Planes) float64 {
	s.working.Lock()
	s.transform(s.work, k)
	passed := make([]float32, len(s.bins))
	for i, b := range s.bins {
		re, im := s.work.Re[b.index], s.work.Im[b.index]
		passed[i] = b.usual * (re*re + im*im + troughFloor)
	}
	s.working.Unlock()
	var volume, misfit, total float64
	for i, expected := range s.expected(passed) {
		b := &s.bins[i]
		volume += float64(b.weight) * math.Log(float64(expected))
		misfit += float64(b.weight * b.power / expected)
		total += float64(b.weight)
	}
	return (volume/total + math.Log(misfit/total)) / 2
}

// expected fits the scene's spectrum and the noise by multiplicative updates, and returns each bin's power.
func (s *spectrum) expected(passed []float32) []float32 {
	var seen, usual float32
	for i, b := range s.bins {
		if b.knot < 2 {
			seen, usual = seen+b.power/b.usual, usual+passed[i]/b.usual
		}
	}
	outwards, around := slices.Repeat([]float32{1}, knots), slices.Repeat([]float32{seen / usual}, sectors)
	expected, noise := make([]float32, len(passed)), s.noise
	for round := range fittingRounds {
		var byKnot, bySector [sectors]ratio
		var byNoise ratio
		for i := range s.bins {
			b := &s.bins[i]
			signal := passed[i] * around[b.sector] * (outwards[b.knot] + b.between*(outwards[b.knot+1]-outwards[b.knot]))
			expected[i] = signal + noise
			share, excess := b.weight*signal/expected[i], b.power/expected[i]
			byNoise.add(b.weight-share, excess)
			if round%2 == 0 {
				byKnot[b.knot].add(share*(1-b.between), excess)
				byKnot[b.knot+1].add(share*b.between, excess)
			} else {
				bySector[b.sector].add(share, excess)
			}
		}
		for i := range outwards {
			outwards[i] *= byKnot[i].mean()
		}
		for i := range around {
			around[i] *= bySector[i].mean()
		}
		noise *= byNoise.mean()
	}
	return expected
}

// ratio is a weighted mean that starts from 1.
type ratio struct{ sum, weight float32 }

func (r *ratio) add(weight, v float32) { r.sum, r.weight = r.sum+weight*v, r.weight+weight }
func (r *ratio) mean() float32         { return (r.sum + 1) / (r.weight + 1) }
