// Package fading measures whether a picture's dyes or silver have faded, with the network that
// training/fading makes, and undoes that pixel by pixel.
package fading

import (
	"context"

	"flowrestore/internal/network"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

// Thresholds on the network's log odds, chosen on held-out photos. docs/model-card.md gives their rates.
const (
	surelyFaded  = 3.5
	likelyFaded  = 2
	likelyFlat   = 1  // for a one-toned print, whose hue a wrong verdict cannot harm
	oneToned     = -1 // Giving a sepia print colours harms it; leaving a colour print its cast does not.
	surelyColour = -4
)

// A picture with a shorter side, or with less than this share of the range from its black to its white, is no print.
const leastSide, leastSpan = 16, 0.06

// Reading is what was found. It never changes, and is safe for concurrent use.
type Reading struct {
	fadedOdds, oneTonedOdds float32
	rgb                     [3]curve
	luma                    curve
	tone                    float32 // the share of a one-toned print's tone that is not yellowing
	tinted                  bool
}

// Measure looks at a reduced copy of the whole picture. What the source's mask hides plays no part.
func Measure(ctx context.Context, models *network.Store, source *pixels.Source) (*Reading, error) {
	picked, err := sample(ctx, source)
	if err != nil {
		return nil, err
	}
	out, err := ask(ctx, models, picked)
	if err != nil {
		return nil, err
	}
	tone := toneOf(picked)
	r := &Reading{fadedOdds: out[0], oneTonedOdds: out[1], luma: curveOf(out[2+3*curveSize:]),
		tone: richestTone / max(tone, richestTone), tinted: tone > faintestTone}
	for c := range r.rgb {
		r.rgb[c] = curveOf(out[2+c*curveSize:])
	}
	if source.Channels == 1 {
		r.oneTonedOdds = oneToned + 1
	}
	if min(source.Image.Width, source.Image.Height) < leastSide || r.luma.white-r.luma.black < leastSpan {
		r.fadedOdds = 0
	}
	return r, nil
}

// ask returns the network's two odds, and then its curves for red, green, blue and luma.
func ask(ctx context.Context, models *network.Store, picked *raster.Planes) ([]float32, error) {
	reader, err := models.Network(network.EstimateFading)
	if err != nil {
		return nil, err
	}
	out := make([]float32, 2+4*curveSize)
	return out, reader.Run(ctx, []network.Tensor{{Name: "reading", Data: out, Shape: []int{1, len(out)}}},
		[]network.Tensor{{Name: "picture", Data: picked.Pix, Shape: []int{1, 3, side, side}}})
}

// Faded is the verdict for a picture that nothing else is known of. A tone such as sepia is itself some sign of age.
func (r *Reading) Faded() bool {
	return r.fadedOdds > surelyFaded || r.OneToned() && r.tinted && r.fadedOdds > likelyFaded
}

// LikelyFaded asks for less evidence, and is the verdict for a picture that the user takes for an old print.
func (r *Reading) LikelyFaded() bool {
	return r.fadedOdds > likelyFaded || r.OneToned() && r.fadedOdds > likelyFlat
}

// OneToned reports whether the picture is grey, sepia or the like.
func (r *Reading) OneToned() bool { return r.oneTonedOdds > oneToned }

// InColour reports whether the picture plainly has colours. A stained or tinted print may be neither this nor OneToned.
func (r *Reading) InColour() bool { return r.oneTonedOdds < surelyColour }

// Undo corrects any window of the measured picture in place, whatever the verdict, and returns it.
func (r *Reading) Undo(p *raster.Planes) *raster.Planes {
	switch {
	case p.Channels == 1:
		p.EachRow(func(_, _ int, row []float32) { r.luma.apply(row) })
	case r.OneToned():
		p.EachY(func(y int) { r.undoOneToned(p.Row(0, y), p.Row(1, y), p.Row(2, y)) })
	default:
		p.EachRow(func(c, _ int, row []float32) { r.rgb[c].apply(row) })
	}
	return p
}
