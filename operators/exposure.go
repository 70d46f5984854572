package operators

import (
	"slices"

	"flowrestore/internal/picture/light"
	"flowrestore/internal/picture/raster"
)

// Exposure is a blur as photos hold it: it mixed light or encoded values, its highlights are
// clipped, and some pixels may have been drawn on afterwards. Its gradient is plain Gaussian's.
type Exposure struct {
	Gaussian
	blur  *Blur
	curve light.Curve
	usual float32        // its slope at usualTone
	mixed *raster.Planes // the observation under the curve
	trust *raster.Planes // from 1 down to 0 around what was drawn on
	// On the blur's frame, or nil if all pixels count alike: how much each does, negative if it is clipped.
	weights *raster.Planes
}

// NewExposure looks for the pixels of y that the blur cannot explain. Noise is a sigma in [-1, 1] units.
func NewExposure(blur *Blur, y *raster.Planes, curve light.Curve, noise float64) *Exposure {
	e := &Exposure{Gaussian: Gaussian{Operator: blur, Observed: y, Guess: y.Mirrored(blur.domain), Noise: noise},
		blur: blur, curve: curve, usual: curve.Slope(usualTone), mixed: y.Clone().Map(curve.To)}
	e.trust = e.explicable()
	if curve == light.Encoded && slices.Min(e.trust.Pix) == 1 {
		return e
	}
	signed := y.Clone().Map(func(v float32) float32 {
		if light.Clipped(v) && curve != light.Encoded {
			return -e.firmness(v)
		}
		return e.firmness(v)
	})
	if curve != light.Encoded {
		signed.Multiply(e.clearOfGlare())
	}
	e.weights = y.Mirrored(blur.frame).Map(e.firmness).Paste(signed.Multiply(e.trust))
	return e
}

// clearOfGlare falls from 1 towards 0 within a blur's reach of clipped pixels. A highlight may be many
// times as bright as white, and the kernel's error with it.
func (e *Exposure) clearOfGlare() *raster.Planes {
	const distrust = 50
	blown := e.Observed.Clone().Map(light.Clipping)
	return e.blur.Apply(blown.Window(e.blur.domain)).Map(func(v float32) float32 { return 1 / (1 + distrust*max(v, 0)) })
}

// Tones in [-1, 1] units. The solver is quickest at the first, and would crawl below the second.
const usualTone, darkestTone = -0.2, -0.8

// slope is the curve's, but no flatter than at darkestTone.
func (e *Exposure) slope(v float32) float32 { return e.curve.Slope(max(v, darkestTone)) }

// firmness is the weight of an error under the curve, relative to that at usualTone: the same
// amount of light shows more in the dark.
func (e *Exposure) firmness(v float32) float32 {
	ratio := e.usual / e.slope(v)
	return ratio * ratio
}

// Step is Gaussian's, with the curve taken as straight around the observation and around z.
func (e *Exposure) Step(z *raster.Planes, spread float64) *raster.Planes {
	b, mu := e.blur, e.Noise*e.Noise/(spread*spread)
	if e.curve == light.Encoded {
		return z.Mix(1, 1, e.encodedMove(z, mu))
	}
	mixed := z.Clone().Map(e.curve.To)
	residual := b.Apply(mixed).Mix(-1, 1, e.mixed).Multiply(e.trust)
	move := b.uneven(b.bordered(residual, mu), e.weights, z.Clone().Map(e.firmness).Mirrored(b.frame), mu)
	from := e.curve.Inverse()
	z.EachRow(func(c, y int, row []float32) {
		amounts := mixed.Row(c, y)
		for i, by := range move.Row(c, y) {
			// Of the curve and its tangent, take the one that goes less far.
			if tangent := row[i] + by/e.slope(row[i]); by > 0 {
				row[i] = min(tangent, from(amounts[i]+by))
			} else {
				row[i] = tangent
			}
		}
	})
	return z
}

// encodedMove is much cheaper, unless something was drawn on. An editor's filter spreads nothing
// brighter than white, so it is enough that clipped pixels do not pull z down.
func (e *Exposure) encodedMove(z *raster.Planes, mu float64) *raster.Planes {
	b := e.blur
	residual := b.Apply(z)
	residual.EachRow(func(c, y int, row []float32) {
		for i, observed := range e.Observed.Row(c, y) {
			if row[i] = observed - row[i]; observed == 1 {
				row[i] = max(row[i], 0)
			}
		}
	})
	if e.weights == nil {
		return b.correction(residual, mu)
	}
	firmness := raster.New(b.frame, z.Channels, z.Threads).Map(func(float32) float32 { return 1 })
	return b.uneven(b.bordered(residual.Multiply(e.trust), mu), e.weights, firmness, mu)
}

// WithOverlays returns a solution with the pixels that were not trusted put back as they were.
func (e *Exposure) WithOverlays(x *raster.Planes) *raster.Planes {
	return x.Window(e.Observed.Rect).Mix(1, -1, e.Observed).Multiply(e.trust).Mix(1, 1, e.Observed)
}
