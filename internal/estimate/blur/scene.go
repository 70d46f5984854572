// Package blur finds how a photo was blurred: by shake, missed focus or plain softness. It looks at
// a bounded part of the photo, so its cost does not grow with it.
//
// It makes guesses, measures the evidence for each, and keeps the likeliest, by chances that were calibrated
// on a wide set. The constants of the search were chosen on 24 training photos, under drawn blurs, noise and JPEG.
package blur

import (
	"image"
	"sync"

	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/light"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

// Sides in pixels: of the view that a wide shake needs, of the one that time allows it at full
// size, and of the one that does for the rest.
const wideView, lastView, usualView = 768, 560, 384

// LeastView is the shortest side, in pixels, that has enough edges to tell one blur from another.
const LeastView = 96

var curves = [...]light.Curve{light.Encoded, light.Linear}

// Scene is the part of a photo that shows its blur best.
type Scene struct {
	source *pixels.Source
	survey survey
	near   *raster.Planes        // the usual view
	far    func() *raster.Planes // the wide view, read when it is first needed
	noise  float64
	// spectra makes the usual view's spectrum under a curve, when it is first needed.
	spectra map[light.Curve]func() *spectrum
	// These are measured once, when they are first needed.
	softest, crispest, enlarged func() float64
	blown                       func() float64 // the share of the wide view that is clipped
}

// Look chooses where to look: within a rectangle, and where a mask, if not nil, is white.
// It returns nil if that leaves too little. Noise is a sigma in [-1, 1] units.
func Look(source *pixels.Source, within image.Rectangle, mask *pixels.Image, noise float64) *Scene {
	s := &Scene{source: source, survey: newSurvey(source, within, mask), noise: noise}
	if min(s.survey.area.Dx(), s.survey.area.Dy()) < LeastView || len(s.survey.patches) == 0 {
		return nil
	}
	s.near, s.spectra = s.view(usualView), map[light.Curve]func() *spectrum{}
	s.softest, s.crispest = sync.OnceValue(s.findSoftest), sync.OnceValue(s.findCrispest)
	s.enlarged = sync.OnceValue(s.findEnlarged)
	s.far = sync.OnceValue(func() *raster.Planes { return s.view(wideView) })
	s.blown = sync.OnceValue(func() float64 { return mean(s.far().Clone().Map(light.Clipping)) })
	for _, curve := range curves {
		s.spectra[curve] = sync.OnceValue(func() *spectrum { return newSpectrum(s.near, curve) })
	}
	return s
}

// view reads the most detailed square of up to that side, and puts its corner at the origin.
func (s *Scene) view(side int) *raster.Planes {
	p := s.source.Read(s.survey.richest(side))
	p.Rect, p.Threads = p.Rect.Sub(p.Rect.Min), 1
	return p
}

// mixed returns the luma of what a blur under the curve has mixed.
func mixed(colour *raster.Planes, curve light.Curve) *raster.Planes {
	return jfif.Luma(colour.Clone().Map(curve.To))
}

// clipped returns the share of each pixel's luma that is clipped.
func clipped(colour *raster.Planes) *raster.Planes {
	return jfif.Luma(colour.Clone().Map(light.Clipping))
}

// steepness returns the squared gradient.
func steepness(p *raster.Planes) *raster.Planes {
	out := p.Like()
	out.EachRow(func(_, y int, row []float32) {
		here, below := p.Row(0, y), p.Row(0, min(y+1, p.Rect.Max.Y-1))
		for i, v := range here {
			across, down := here[min(i+1, len(here)-1)]-v, below[i]-v
			row[i] = across*across + down*down
		}
	})
	return out
}

func mean(p *raster.Planes) (sum float64) {
	for _, v := range p.Pix {
		sum += float64(v)
	}
	return sum / float64(len(p.Pix))
}
