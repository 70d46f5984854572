package estimate

import (
	"context"

	"flowrestore/internal/estimate/confidence"
	"flowrestore/internal/estimate/frame"
	"flowrestore/internal/network"
	"flowrestore/internal/picture/pixels"
)

// Reading is what is wrong with a photo. Each size is followed by the chance that the photo has
// that fault. All but Softness, which is a mean over both cases, suppose that it has.
type Reading struct {
	Noise       Noise
	Softness    float64 // the sigma of a Gaussian blur that looks the same, in pixels
	Soft        float64
	Compression float64 // JPEG's error, as a conditioning.Compression gives it, even if the photo was resized since
	Compressed  float64
	// Evidence is what those chances were made from.
	Evidence map[confidence.Question]confidence.Evidence
}

// Read measures a photo's noise, softness and compression together, since each can pass for another.
func Read(ctx context.Context, models *network.Store, source *pixels.Source) (r Reading, err error) {
	estimator, err := models.Network(network.EstimateDamage)
	if err != nil {
		return r, err
	}
	photo := view{source, frame.Inside(source)} // A margin is quieter and sharper than the photo, and would hide its faults.
	g, err := predict(ctx, estimator, photo, 1)
	if r.Noise = noiseOf(photo, g); g == nil {
		return r, err
	}
	r.Softness, r.Soft = g.softness(), g.chance(softAt)
	r.Compression, r.Compressed = g.size(compressionAt), g.chance(compressedAt)
	if r.calibrate(photo); r.Noise.White { // It has no coarse grain, and a reduced copy's texture could pass for some.
		return r, nil
	}
	if r.Noise.Coarse, err = coarseOf(ctx, estimator, photo, r.Noise.Bands); r.Noise.Coarse.Reduction > 0 {
		r.Noise.Confidence, r.Noise.Allowed = 1, 1
	}
	return r, err
}

// OfPrint returns the reading of a photo that is known to be a scan of an old print. Nearly every one is a little soft,
// which its grain hides. So softness is likelier than in other photos, and as far as it is, at least a print's usual.
func (r Reading) OfPrint() Reading {
	const likelier, usual = 8, 1 // times the odds, and pixels
	r.Soft = likelier * r.Soft / (likelier*r.Soft + 1 - r.Soft)
	r.Softness = max(r.Softness, usual*r.Soft)
	return r
}
