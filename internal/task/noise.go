package task

import (
	"context"
	"fmt"
	"math"

	"flowrestore/core"
	"flowrestore/internal/estimate"
	"flowrestore/internal/picture/grain"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/raster"
)

// noiseModel is the noise in a job's image, as it is under a tone curve that evens it out.
type noiseModel struct {
	bands    grain.Bands
	level    float64               // the sigma of white noise like it, without the curve
	to, from func(float32) float32 // the curve and its inverse, or nil
	coarse   coarseGrain
	cast     shadowCast
	given    bool
	measured float64 // its deviation on the 0-255 scale, unless it was given
}

// noise takes the noise from the parameters, or else from the image.
func (j *step) noise() noiseModel {
	n := j.unclippedNoise()
	n.bands.Clipped, n.given = j.withinRange(), j.noiseIsGiven()
	if n.bands.Clipped && !n.given {
		measured := j.reading().Noise
		n.cast = shadowCast{measured.Bands.Deviation(j.source.Channels) * measured.Confidence * measured.GainAt(-1), measured.Balance}
	}
	return n
}

func (j *step) unclippedNoise() noiseModel {
	if j.has("photons") {
		return shotNoise(j.number("photons"))
	}
	levels := jfif.Levels / j.source.Stretch.Gain() // on the 0-255 scale, to one unit of the planes
	if j.has("noise") && j.number("noise") == 0 {
		return noiseModel{}
	}
	measured := j.reading().Noise
	deviation := measured.Deviation(j.source.Channels)
	if !j.has("noise") {
		n := measuredNoise(measured, measured.Confidence, 1, j.source.Channels)
		n.measured = deviation * measured.Confidence * levels
		return n
	}
	// A figure near the measured one adjusts its strength and keeps its kind, as someone nudging the
	// estimate expects. One far above it says that the measurement is beside the point, and means white noise.
	given := j.number("noise") / levels
	if deviation == 0 || measured.White {
		return noiseModel{bands: grain.White(given), level: given}
	}
	const near, far = 1.5, 5 // times the measured figure
	kept := min(max(math.Log(far*deviation*measured.Confidence/given)/math.Log(far/near), 0), 1)
	return measuredNoise(measured, given/deviation, kept, j.source.Channels)
}

// measuredNoise makes noise stronger by a gain. Only a share of its variance keeps its kind; the rest turns white.
func measuredNoise(measured estimate.Noise, gain, kept float64, channels int) noiseModel {
	bands := grain.White(measured.Deviation(channels)).Towards(measured.Bands, kept).Times(gain)
	n := noiseModel{bands: bands, level: bands.Level()}
	n.coarse = coarseGrain{measured.Coarse.Reduction, measured.Coarse.Bands.Times(gain * math.Sqrt(kept))}
	if measured.Varies() {
		curve := grain.NewCurve(func(v float64) float64 { return math.Pow(measured.GainAt(v), kept) })
		n.bands, n.coarse.bands = n.bands.Times(curve.Gain), n.coarse.bands.Times(curve.Gain)
		n.to, n.from = curve.Apply, curve.Inverse()
	}
	return n
}

func (j *step) noiseIsGiven() bool { return j.has("noise") || j.has("photons") }

func (n noiseModel) figures() figures {
	if n.given {
		return nil
	}
	return figures{"noise": n.measured}
}

func (n noiseModel) isNone() bool { return n.bands.Sigma() == 0 }

func shotNoise(peak float64) noiseModel {
	strength := grain.ShotNoise(peak)
	curve := grain.NewCurve(strength)
	inverse := curve.Inverse()
	return noiseModel{bands: grain.White(curve.Gain), level: strength(0), to: curve.Apply, from: func(v float32) float32 {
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
	y, left, err := n.coarse.remove(ctx, d, y, n.bands)
	if err != nil {
		return nil, err
	}
	mean, err := core.MeanOfTurns(turns, func(turn int) (*raster.Planes, error) { return d.Denoise(ctx, y, left, turn) })
	if err != nil {
		return nil, err
	}
	if n.from != nil {
		mean.Map(n.from)
	}
	return n.cast.remove(mean), nil
}

// reachOf is the context that removing a noise needs.
func (j *step) reachOf(n noiseModel) int {
	return j.reachFor(n.bands.Sigma()) + j.coarseReach(n.coarse)
}

// noiseInWords names the noise that was given or measured.
func (j *step) noiseInWords(measured float64) string {
	switch {
	case j.has("photons"):
		return fmt.Sprintf("the shot noise of %g photons", j.number("photons"))
	case j.has("noise"):
		return fmt.Sprintf("noise %g", j.number("noise"))
	}
	return "noise " + figure(measured) + " (measured)"
}
