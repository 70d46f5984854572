package task

import (
	"context"
	"fmt"

	"flowrestore/core"
	"flowrestore/internal/estimate"
	"flowrestore/internal/picture/grain"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

// noiseModel is the noise in a job's image, as it is under a tone curve that evens it out.
type noiseModel struct {
	bands    grain.Bands
	level    float64               // the sigma of white noise like it, without the curve
	to, from func(float32) float32 // the curve and its inverse, or nil
}

// noise takes the noise from the parameters, or else from the image.
func (j *Job) noise() noiseModel {
	n := j.unclippedNoise()
	n.bands.Clipped = pixels.WithinRange(j.image)
	return n
}

func (j *Job) unclippedNoise() noiseModel {
	if j.has("photons") {
		return shotNoise(j.number("photons"))
	}
	measured := estimate.NoiseOf(j.source)
	deviation := measured.Bands.Deviation(j.source.Channels)
	if !j.has("noise") {
		j.estimates["noise"] = deviation * measured.Confidence * jfif.Levels
		measured.Bands = measured.Bands.Times(measured.Confidence)
		return cameraNoise(measured)
	}
	given := j.number("noise") / jfif.Levels
	// A figure near the measured one adjusts its strength and keeps its kind, as someone nudging
	// the estimate expects. One far from it says that the measurement is beside the point.
	const nearby = 3
	if measured.White || given == 0 || given > nearby*deviation*measured.Confidence {
		return noiseModel{bands: grain.White(given), level: given}
	}
	measured.Bands = measured.Bands.Times(given / deviation)
	return cameraNoise(measured)
}

func cameraNoise(measured estimate.Noise) noiseModel {
	n := noiseModel{bands: measured.Bands, level: measured.Bands.Level()}
	if measured.Varies() {
		curve := grain.NewCurve(measured.GainAt)
		n.bands, n.to, n.from = n.bands.Times(curve.Gain), curve.Apply, curve.Inverse()
	}
	return n
}

func shotNoise(peak float64) noiseModel {
	strength := grain.ShotNoise(peak)
	curve := grain.NewCurve(strength)
	inverse := curve.Inverse()
	return noiseModel{grain.White(curve.Gain), strength(0), curve.Apply, func(v float32) float32 {
		// The curve bends, so undoing it on a mean falls a quarter of a photon short, save near black.
		photons := (inverse(v) + 1) / 2 * float32(peak)
		return 2*(photons+0.25*min(max(2*photons, 0), 1))/float32(peak) - 1
	}}
}

// remove denoises y, averaging over that many mirror images. It may reuse y.
func (n noiseModel) remove(ctx context.Context, d core.Denoiser, y *raster.Planes, turns int) (*raster.Planes, error) {
	if d.Rough = true; n.to != nil {
		y.Map(n.to)
	}
	mean, err := core.MeanOfTurns(turns, func(turn int) (*raster.Planes, error) { return d.Denoise(ctx, y, n.bands, turn) })
	if err != nil {
		return nil, err
	}
	if n.from != nil {
		mean.Map(n.from)
	}
	return mean, nil
}

// noiseInWords names the noise that was given or measured.
func (j *Job) noiseInWords() string {
	switch {
	case j.has("photons"):
		return fmt.Sprintf("the shot noise of %g photons", j.number("photons"))
	case j.has("noise"):
		return fmt.Sprintf("noise %g", j.number("noise"))
	}
	return "noise " + figure(j.estimates["noise"]) + " (measured)"
}
