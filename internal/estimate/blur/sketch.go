package blur

import (
	"image"
	"slices"

	"flowrestore/internal/numeric/fft"
	"flowrestore/internal/picture/raster"
)

// level is a view at one size of the pyramid.
type level struct {
	torus
	inner          image.Rectangle // clear of the fading edges
	y, ySlopes     fft.Field       // the spectra of the view and of its gradient
	k, edges, a, b fft.Field
}

func newLevel(grey *raster.Planes, reach int) *level {
	fade := min(3*reach/2+3, min(grey.Rect.Dx(), grey.Rect.Dy())/4)
	l := &level{torus: newTorus(grey.Rect.Size()), inner: grey.Rect.Inset(fade * 3 / 5)}
	l.y = l.integral(l.slopes(grey, fade))
	l.ySlopes, l.k, l.edges, l.a, l.b = l.NewField(), l.NewField(), l.NewField(), l.NewField(), l.NewField()
	n := float32(len(l.slope))
	for i := range l.slope {
		l.a.Re[i], l.a.Im[i] = l.y.Re[i]/n, l.y.Im[i]/n
	}
	l.Backward(l.a)
	l.gradient(l.ySlopes, l.a.Re)
	l.Forward(l.ySlopes)
	return l
}

// The splitting's penalty grows by this factor, until it passes the last. Finer steps gained nothing.
const penaltyGrowth, lastPenalty = 3.5, 3

// sketch finds the edges of a picture of flat areas that the kernel blurs into the view, by L0
// gradient minimisation (Xu, Zheng and Jia, 2013). Each pixel of edge costs `price`.
func (l *level) sketch(k *raster.Planes, price float32) {
	l.transform(l.k, k)
	clear(l.a.Re)
	clear(l.a.Im)
	n := float32(len(l.slope))
	for penalty := 2 * price; ; {
		for i, slope := range l.slope {
			re, im := l.k.Re[i], l.k.Im[i]
			by := 1 / (n * (re*re + im*im + penalty*slope))
			l.a.Re[i], l.a.Im[i] = (re*l.y.Re[i]+im*l.y.Im[i]+penalty*l.a.Re[i])*by, (re*l.y.Im[i]-im*l.y.Re[i]+penalty*l.a.Im[i])*by
		}
		l.Backward(l.a)
		l.gradient(l.edges, l.a.Re)
		penalty *= penaltyGrowth
		least := price / penalty
		for i, across := range l.edges.Re {
			if down := l.edges.Im[i]; across*across+down*down < least {
				l.edges.Re[i], l.edges.Im[i] = 0, 0
			}
		}
		if penalty > lastPenalty {
			break
		}
		l.gather(l.a, l.edges)
	}
	for i := range l.slope {
		if !image.Pt(i%l.Width, i/l.Width).In(l.inner) {
			l.edges.Re[i], l.edges.Im[i] = 0, 0
		}
	}
}

// fitRounds is few, since each fit starts from the last.
const fitRounds = 40

// fit returns the kernel, within the bounds of start, that best blurs the sketch into the view.
// It is least squares on gradients, with no tap below 0. A price on the taps made kernels shrink to a dot.
func (l *level) fit(start *raster.Planes, ridge float32) *raster.Planes {
	l.Forward(l.edges)
	for i, re := range l.edges.Re {
		im := l.edges.Im[i]
		l.a.Re[i], l.a.Im[i] = re*re+im*im, 0
		l.b.Re[i], l.b.Im[i] = re*l.ySlopes.Re[i]+im*l.ySlopes.Im[i], re*l.ySlopes.Im[i]-im*l.ySlopes.Re[i]
	}
	l.Backward(l.a)
	l.Backward(l.b)
	size := start.Rect.Size()
	auto, cross := l.around(l.a.Re, image.Rect(1-size.X, 1-size.Y, size.X, size.Y)), l.around(l.b.Re, start.Rect)
	if !(auto.At(0, 0, 0) > 0) {
		return start
	}
	auto.Set(0, 0, 0, auto.At(0, 0, 0)*(1+ridge))
	return nonNegative(auto, cross, start)
}

// nonNegative solves auto * k = cross for k >= 0, by projected gradient steps with momentum.
func nonNegative(auto, cross, start *raster.Planes) *raster.Planes {
	t := newTorus(auto.Rect.Size())
	gain, work := t.NewField(), t.NewField()
	t.transform(gain, auto)
	rate := 1 / slices.Max(gain.Re)
	ahead, k := start.Clone(), start.Clone()
	for round := range fitRounds {
		t.transform(work, ahead)
		for i, g := range gain.Re {
			work.Re[i], work.Im[i] = g*work.Re[i], g*work.Im[i]
		}
		t.Backward(work)
		momentum := float32(round) / float32(round+3)
		for i, made := range t.around(work.Re, k.Rect).Pix {
			tap := max(ahead.Pix[i]+rate*(cross.Pix[i]-made), 0)
			ahead.Pix[i], k.Pix[i] = tap+momentum*(tap-k.Pix[i]), tap
		}
	}
	return k
}
