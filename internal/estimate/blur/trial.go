package blur

import (
	"image"
	"math"

	"flowrestore/internal/numeric/kernel"
	"flowrestore/internal/numeric/rank"
	"flowrestore/internal/picture/light"
	"flowrestore/internal/picture/raster"
)

const trialFade = 24 // pixels

// Weights of the gradient in a trial's Wiener filter: a cautious one to look at the result, and a
// bold one, which leaves unexplained only what the kernel wipes out.
const cautious, bold = 0.02, 0.002

// filtered applies to a view a filter made from a kernel's spectrum and the gradient's power, and
// returns the part that the view's fading edges do not reach.
func filtered(grey, k *raster.Planes, gain func(re, im, slope float32) (float32, float32)) *raster.Planes {
	t := newTorus(grey.Rect.Size())
	y, kernel, n := t.integral(t.slopes(grey, trialFade)), t.NewField(), float32(len(t.slope))
	t.transform(kernel, k)
	for i, slope := range t.slope {
		re, im := gain(kernel.Re[i], kernel.Im[i], slope)
		y.Re[i], y.Im[i] = (re*y.Re[i]-im*y.Im[i])/n, (re*y.Im[i]+im*y.Re[i])/n
	}
	t.Backward(y)
	return (&raster.Planes{Rect: image.Rect(0, 0, t.Width, t.Height), Channels: 1, Pix: y.Re}).Window(grey.Rect.Inset(trialFade))
}

// undone is a view after a cautious Wiener filter.
func undone(grey, k *raster.Planes) *raster.Planes {
	return filtered(grey, k, func(re, im, slope float32) (float32, float32) {
		power := re*re + im*im + cautious*slope
		return re / power, -im / power
	})
}

// unexplained returns, for small cells, the power at frequencies that the kernel wipes out: noise,
// and the marks of a wrong kernel or curve. It is in encoded values, white noise gives its variance,
// and clipped pixels give nothing.
func unexplained(colour, k *raster.Planes, curve light.Curve) *raster.Planes {
	grey, from := mixed(colour, curve), curve.Inverse()
	var passed, all float64
	rest := filtered(grey, k, func(re, im, slope float32) (float32, float32) {
		gain := bold * slope / (bold*slope + re*re + im*im) / (1 + slope*slope/4) // JPEG rules the finest
		passed, all = passed+float64(gain*gain), all+1
		return gain, 0
	})
	rest.Scale(float32(1 / math.Sqrt(passed/all+1e-4)))
	rest.Multiply(grey.Smooth(0.4, 0.3).Window(rest.Rect).Map(func(v float32) float32 { return 1 / curve.Slope(from(v)) }))
	rest.Multiply(clipped(colour).Smooth(1, 1, 1).Window(rest.Rect).Map(func(v float32) float32 { return max(1-2*v, 0) }))
	const cell = 16
	return rest.Multiply(rest).Shrink(cell)
}

// misfitWeight puts the log of what is unexplained on the scale of a spectrum's evidence.
const misfitWeight = 0.15

// linearity is the evidence that a kernel blurred light and not encoded values, in nats a
// frequency. Where it is near 0 the photo has few strong edges, and the choice matters little.
func (s *Scene) linearity(k *raster.Planes) float64 {
	// Clipping leaves marks that only linear light shows, so among highlights the spectrum decides alone.
	const manyHighlights = 0.02 // of the view
	weight := misfitWeight * max(1-mean(clipped(s.near))/manyHighlights, 0)
	fit := func(curve light.Curve) float64 {
		cells := unexplained(s.near, k, curve)
		most := rank.Quantile(cells.Pix, 0.85) // so that a caption cannot decide
		cells.Map(func(v float32) float32 { return min(v, most) })
		return s.spectra[curve]().evidence(k) - weight*math.Log(mean(cells)+1e-12)/2
	}
	return fit(light.Linear) - fit(light.Encoded)
}

// misfit returns the deviation of what is unexplained in the view's calmer and its busier parts.
// Quantiles of cells keep a caption from counting.
func (s *Scene) misfit(k *raster.Planes, curve light.Curve) (calm, busy float64) {
	cells := unexplained(s.near, k, curve).Pix
	return math.Sqrt(float64(rank.Quantile(cells, 0.3))), math.Sqrt(float64(rank.Quantile(cells, 0.85)))
}

// Misfit is the noise that the photo must hold if the kernel is right, as a sigma in [-1, 1] units.
// It counts compression and the kernel's own error too.
func (s *Scene) Misfit(k *raster.Planes) float64 {
	// In linear light the measure itself rings into the shadows, so the lower figure is the truer.
	least := math.Inf(1)
	for _, curve := range curves {
		const mostUneven = 1.8 // beyond this the busy parts hold a caption's rings, not noise
		calm, busy := s.misfit(k, curve)
		least = min(least, busy, mostUneven*calm)
	}
	if s.near.Channels == 3 {
		const inLuma = 0.67 // what is left of white noise in each channel
		return least / inLuma
	}
	return least
}

// Curve says what a kernel mixed. A Gaussian is mostly an editor's, and leaves weaker evidence.
// Wrongly taking a blur for linear costs about twice what the reverse does.
func (s *Scene) Curve(k *raster.Planes) light.Curve {
	const gaussianFrom = 0.98                                  // a likeness
	const gaussianDoubt, doubtful, plain = 0.018, 0.002, 0.006 // nats a frequency
	evidence := s.linearity(k)
	if likeness(k, kernel.Gaussian(math.Sqrt(kernel.Area(k)/4/math.Pi))) > gaussianFrom {
		evidence -= gaussianDoubt
	}
	switch {
	case evidence > plain:
		return light.Linear
	case evidence > doubtful || s.glares(k):
		return light.Halfway
	}
	return light.Encoded
}

// glares reports much clipping that belies the kernel. What was far brighter than white keeps a sharp edge,
// which fits neither curve, and rings through the whole photo if it is taken for an editor's blur of white.
func (s *Scene) glares(k *raster.Planes) bool {
	const belied = -0.02 // nats a frequency; an editor's blur of a white ground stayed above -0.003
	return s.spectra[light.Encoded]().evidence(k) < belied && s.blown() > muchBlown
}
