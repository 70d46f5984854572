package network

import (
	"encoding/json"
	"slices"
	"sync"

	"flowrestore/internal/network/weights"
)

// Tuning is the constants that suit a flow map's weights. A model declares those that differ from
// weights/tuning.json. Models of released formats rely on that file, so its figures never change.
// They were tuned to the first built-in pair, on held-out training photos. Sigmas are in [-1, 1] units.
type Tuning struct {
	// New noise, in sigmas at full lookahead, for the network to make texture from. It is the trainer's.
	DetailNoise float64 `json:"detail_noise"`
	// What int8 costs grows as the noise fades. A smaller sigma gets float32, unless a blur leaves far more error anyway.
	Int8From float64 `json:"int8_from"`
	// A schedule ends on so many float32 steps, which damp int8's rounding: with two, a deblurring's tiles agree to 55 dB.
	ExactSteps int `json:"exact_steps"`
	// The share of Algorithm 1's new noise that is left out; the paper's is 0. A small flow map leaves about 1% too
	// much contrast in each call, and over a hundred calls that turns skin to gravel where few pixels are known.
	Cooling float64

	// Reach is the pixels of context after which more changes little. Light damage needs less: at noise 25 a
	// seam is then off by a quarter of an 8-bit step.
	Reach struct {
		Usual, Light int
		LightBelow   float64 `json:"light_below"` // a sigma
	}

	Mix struct {
		// Up to this share of the noise goes before enlarging, while the network sees more of it at once. That
		// gained 0.13 dB under heavy noise, and leaving a third did better than leaving none.
		EarlyShare float64 `json:"early_share"`
		EarlyFrom  float64 `json:"early_from"` // noise, on the 0-255 scale
		EarlyFull  float64 `json:"early_full"`
		// The shares of the softness to undo. Some is the lens's at its best, and undoing that looks harsh. Noise
		// holds the network back by itself. These harmed neither sharp nor soft originals.
		SharpenClean float64 `json:"sharpen_clean"`
		SharpenNoisy float64 `json:"sharpen_noisy"`
		NoisyFrom    float64 `json:"noisy_from"` // a sigma
	}

	Deblur struct {
		// From and To are multiples of the square root of the noise's sigma. Plain is for a model that knows no rounds.
		// A Spread over 2 lets through more noise than the network is told of, and a shake then runs away.
		Disc, Streak, Photons, Plain Schedule
		MostRounds                   int `json:"most_rounds"` // Beyond these they sharpen their own errors.
		// A streak or shake with little noise has kept much of its own texture, and is worth one more round. These were
		// tuned on softened photos: a camera's pixels are softer than the training photos', and the whole lookahead
		// makes them crisper than the scene was.
		QuietBelow  float64 `json:"quiet_below"` // noise, on the 0-255 scale
		QuietRounds int     `json:"quiet_rounds"`
		QuietDetail Detail  `json:"quiet_detail"`
		PlainDetail Detail  `json:"plain_detail"`
	}

	// Refill follows a first call that is told of the holes, which its Steps count. Marks are narrow, so for
	// them more than DustRefills gain about 0.1 dB, and look no better.
	Refill      Schedule
	DustRefills int `json:"dust_refills"`
	// These two are for a model that knows no holes.
	Inpaint, Dust   Schedule
	Colorize, Phase Schedule
	// These two are for a model that knows only white noise. From and To are for each unit of scale,
	// and shares of the compression's sigma.
	Upscale, Dejpeg Schedule
}

// Schedule is the figures of a core.Fast. Each was tuned for PSNR at t = 0, then DetailSteps and Fresh for texture at t = 1.
type Schedule struct {
	Steps, Reach                      int
	From, To, Spread, Momentum, Fresh float64
	DetailSteps                       int `json:"detail_steps"`
}

// Detail says where a deblurring gets its texture at t = 1. The last denoising takes out faint
// texture, which one more data step can give back.
type Detail struct {
	Lookahead float64 // the share of t that the network gets
	GivenBack float32 `json:"given_back"` // the share of that data step
	Spread    float64 // how far it may move, in the last round's sigmas
}

// DefaultTuning is that of a model which declares none.
var DefaultTuning = sync.OnceValue(func() (t Tuning) {
	text, err := weights.Files.ReadFile("tuning.json")
	if err == nil {
		err = json.Unmarshal(text, &t)
	}
	if err != nil {
		panic(err) // It is part of the program.
	}
	return t
})

// isUsable refuses what would divide by zero, never end or take all memory.
func (t Tuning) isUsable() bool {
	d := t.Deblur
	steps, reaches := []int{d.MostRounds, d.QuietRounds, t.DustRefills}, []int{t.Reach.Usual, t.Reach.Light}
	sigmas := []float64{t.Mix.NoisyFrom, t.Mix.EarlyFull - t.Mix.EarlyFrom}
	for _, s := range []Schedule{d.Disc, d.Streak, d.Photons, d.Plain, t.Refill, t.Inpaint, t.Dust, t.Colorize, t.Phase, t.Upscale, t.Dejpeg} {
		steps, reaches, sigmas = append(steps, s.Steps), append(reaches, s.Reach), append(sigmas, s.From, s.To)
	}
	return slices.Min(steps) >= 1 && slices.Max(steps) <= 1000 && slices.Min(reaches) >= 0 && slices.Max(reaches) <= largestHalo &&
		slices.Min(sigmas) > 0 && t.Cooling >= 0 && t.Cooling <= 1
}
