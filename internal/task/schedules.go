package task

import (
	"flowrestore/core"
	"flowrestore/internal/picture/grain"
	"flowrestore/internal/picture/jfif"
)

// The fast solver's schedules. Each was tuned on the held-out training photos: for PSNR at t = 0,
// then DetailSteps and Fresh for texture at t = 1. Sigmas are in [-1, 1] units.
var (
	// In these four, From and To are multiples of the square root of the noise's sigma. The last is for other models.
	// A Spread over 2 lets through more noise than the network is told of, and a shake then runs away.
	discRounds     = core.Fast{Steps: 3, From: 2.3, To: 0.4, Spread: 2, Momentum: 0.6, DetailSteps: 1, Fresh: 0.5, Rough: true}
	streakRounds   = core.Fast{Steps: 4, From: 2.6, To: 0.38, Spread: 2, Momentum: 0.6, DetailSteps: 1, Fresh: 0.5, Rough: true}
	photonRounds   = core.Fast{Steps: 4, From: 1.7, To: 0.31, Spread: 2, Momentum: 0.6, DetailSteps: 1, Fresh: 0.5, Rough: true}
	deblurSchedule = core.Fast{Steps: 6, From: 3.2, To: 0.45, Spread: 2, Momentum: 0.7, DetailSteps: 2, Fresh: 0.8, Rough: true}

	inpaintSchedule = core.Fast{Steps: 16, From: 0.25, To: 0.035, Spread: 1, Momentum: 0.7, DetailSteps: 7, Fresh: 0.7, EndOnData: true}

	// This follows a first call that was taught holes.
	refillSchedule = core.Fast{From: 0.18, To: 0.035, Spread: 1, Momentum: 0.7, DetailSteps: 4, Fresh: 0.9, Reach: 4, EndOnData: true}

	// Marks are narrow, so more steps gain under 0.1 dB.
	dustSchedule = core.Fast{Steps: 3, From: 0.25, To: 0.035, Spread: 1, Momentum: 0.7, DetailSteps: 2, Fresh: 0.7, EndOnData: true}

	colorizeSchedule = core.Fast{Steps: 2, From: 0.3, To: 0.15, Spread: 1, DetailSteps: 1, Fresh: 0.3, EndOnData: true,
		Grain: grain.Bands{Luma: grain.White(0.25).Luma, Chroma: grain.White(1).Chroma}}

	phaseSchedule = core.Fast{Steps: 24, From: 0.4, To: 0.03, DetailSteps: 2, Fresh: 0.5}

	// These two are for models that know only white noise. From and To are for each unit of scale,
	// and shares of the compression's sigma.
	upscaleSchedule = core.Fast{Steps: 5, From: 0.22, To: 0.045, Spread: 1, Momentum: 0.8, DetailSteps: 2, Fresh: 0.8, EndOnData: true}
	dejpegSchedule  = core.Fast{Steps: 1, From: 1, To: 1, Spread: 0.6, DetailSteps: 1, Fresh: 0.8, EndOnData: true}
)

// detailing says where a deblurring gets its texture at t = 1. The last denoising takes out faint
// texture, which one more data step can give back.
type detailing struct {
	lookahead float64 // the share of t that the network gets
	givenBack float32 // the share of that data step
	spread    float64 // how far it may move, in the last round's sigmas
}

var (
	networkDetail  = detailing{lookahead: 1}
	untaughtDetail = detailing{lookahead: 1, givenBack: 1, spread: 1}
	quietDetail    = detailing{lookahead: 0.7, givenBack: 0.4, spread: 2}
)

// A streak or shake whose measured noise is below quietNoise has kept much of its own texture, and is
// worth one more round. This and quietDetail were tuned on softened photos: a camera's pixels are softer
// than the training photos', and the whole lookahead makes them crisper than the scene was.
const quietNoise, quietRounds = 2.5 / jfif.Levels, 5

// With refillSchedule, the first call included.
const inpaintSteps, dustSteps = 10, 4

// scaled returns a schedule with its sigmas multiplied.
func scaled(schedule core.Fast, by float64) core.Fast {
	schedule.From, schedule.To = by*schedule.From, by*schedule.To
	return schedule
}
