package task

import (
	"context"
	"fmt"
	"image"
	"math"

	"flowrestore/core"
	"flowrestore/internal/estimate/blur"
	"flowrestore/internal/estimate/frame"
	"flowrestore/internal/network"
	"flowrestore/internal/network/conditioning"
	"flowrestore/internal/numeric/kernel"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/light"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
	"flowrestore/operators"
)

// No kernel is exact, so the data is never trusted more than this much noise would allow.
const (
	leastGivenNoise     = 0.5 / jfif.Levels
	leastEstimatedNoise = 1.5 / jfif.Levels
)

// compressionAsNoise scales JPEG's error in a sharp photo to that in a blurred one, which has less
// to lose. Quality 75 then counts as noise 4.
const compressionAsNoise = 0.7

// deblurring is what is known of a photo before its blur is.
type deblurring struct {
	*step
	picture image.Rectangle // within any frame
	scene   *blur.Scene     // nil if there is too little to look at
	noise   noiseModel      // given or measured
}

func (j *step) deblurring() deblurring {
	d := deblurring{step: j, picture: frame.Exactly(j.source), noise: j.noise()}
	d.scene = blur.Look(j.source, d.picture, j.images["look-at"], max(d.noise.level, leastEstimatedNoise))
	return d
}

// planFound is plan for a kernel that goes in the report. It works from that picture, so that
// giving it as the kernel repeats the result.
func (d deblurring) planFound(k *raster.Planes, words string) plan {
	found := pictureOf(k)
	k, _ = kernelOf(found) // a kernel's picture is not empty
	p := d.plan(k, words)
	p.found = found
	return p
}

// plan undoes a kernel.
func (d deblurring) plan(k *raster.Planes, words string) plan {
	curve := light.Encoded
	if d.scene != nil && !d.has("photons") && !d.usesPaper() {
		curve = d.scene.Curve(k)
	}
	words += map[light.Curve]string{light.Halfway: ", partly in linear light", light.Linear: ", in linear light"}[curve]
	unexplained, withinRange := d.unexplained(k), d.withinRange()
	level := unexplained.sigma
	halo := 12 + 3*kernel.Radius(k) // undoing a blur reaches several times further than the blur did
	if !d.has("gaussian") {
		halo += 12 + min(5*kernel.Radius(k), 32) // and a kernel with hard ends rings further still
	}
	schedule, detail := d.schedule(k, unexplained, halo)
	solver, calls := d.solver(schedule, d.paper())
	solve := func(ctx context.Context, denoiser core.Denoiser, window image.Rectangle) (pixels.Patch, error) {
		y := d.source.Read(window.Intersect(d.picture))
		edges := y.Rect // Where a window merely ends needs care too, or it rings right through the halo.
		if d.has("gaussian") {
			edges = d.picture
		}
		problem, finish := d.problem(operators.NewBlur(k, y.Rect, edges, y.Threads), y, curve, level)
		problem = operators.NewBounded(problem)
		share := detail.GivenBack * DetailShare(denoiser.Lookahead)
		denoiser.Lookahead *= detail.Lookahead
		x, err := solver.Solve(ctx, denoiser, problem)
		if err != nil {
			return pixels.Patch{}, err
		}
		if share > 0 {
			x.Mix(1-share, share, problem.Step(x.Clone(), detail.Spread*schedule.To))
		}
		if x = finish(x); withinRange && d.source.Stretch.Gain() == 1 {
			x.Clamp()
		}
		return pixels.Patch{Colour: x}, nil
	}
	return plan{did: "undid " + words + ", with " + unexplained.words, figures: unexplained.figures,
		calls: calls, halo: halo, bulky: true, solve: solve, parts: d.unframed}
}

// schedule takes the rounds that the network was trained on, where there are any.
func (d deblurring) schedule(k *raster.Planes, left unexplained, halo int) (core.Fast, network.Detail) {
	t := d.tuning().Deblur
	rounds, detail, reach, trained := t.Streak, network.Detail{Lookahead: 1}, halo/5, true
	switch {
	case d.usesPaper():
		rounds, trained = t.Plain, false
	case !d.flowMap.KnowsMixes:
		rounds, detail, trained = t.Plain, t.PlainDetail, false
	case d.has("photons"):
		rounds = t.Photons
	case kernel.IsRound(k):
		rounds, reach = t.Disc, halo/8
	case !left.exact && left.sigma < t.QuietBelow/jfif.Levels:
		rounds.Steps, detail = t.QuietRounds, t.QuietDetail
	}
	fast := scheduled(rounds, math.Sqrt(left.sigma))
	if fast.Rough = true; !trained {
		return fast, detail
	}
	if fast.EndOnData = !d.withinRange(); !fast.EndOnData { // The rounds saw nothing beyond black and white in training, and drift there.
		fast.Reach = reach
	}
	response := kernel.ResponseOf(k)
	fast.Damage = func(number int, sigma float64) conditioning.Damage {
		round := conditioning.Round{Number: number, Sigma: sigma, Exact: left.exact, Photons: d.has("photons"), Grey: d.source.Channels == 1}
		doubt := left.sigma / (rounds.Spread * sigma)
		for octave, gain := range response.NoiseGains(doubt * doubt) {
			round.Passed[octave] = left.sigma * gain
		}
		return round
	}
	return fast, detail
}

// problem returns what to solve for a window, and what to do with the solution.
func (d deblurring) problem(operator *operators.Blur, y *raster.Planes, curve light.Curve, noise float64) (core.Problem, func(*raster.Planes) *raster.Planes) {
	asItIs := func(x *raster.Planes) *raster.Planes { return x }
	switch {
	case d.has("photons"):
		guess := y.Mirrored(operator.Domain()).Smooth(6./16, 4./16, 1./16)
		return operators.Poisson{Operator: operator, Observed: y, Guess: guess, Peak: d.number("photons")}, asItIs
	case d.usesPaper():
		return operators.Gaussian{Operator: operator, Observed: y, Guess: y.Mirrored(operator.Domain()), Noise: noise}, asItIs
	}
	exposure := operators.NewExposure(operator, y, curve, noise)
	return exposure, exposure.WithOverlays
}

func (d deblurring) unframed(tile image.Rectangle) []image.Rectangle {
	if tile = tile.Intersect(d.picture); tile.Empty() {
		return nil
	}
	return []image.Rectangle{tile}
}

// paper has the settings of the paper's experiments.
func (d deblurring) paper() core.Paper {
	if d.has("motion") || d.has("kernel") {
		return core.Paper{Steps: 50, Alpha: 0.1}
	}
	return usualPaper
}

// unexplained is all that a kernel does not explain: noise, compression and its own error.
type unexplained struct {
	sigma   float64
	exact   bool // it was given, and the photo bears it out
	words   string
	figures figures
}

func (d deblurring) unexplained(k *raster.Planes) unexplained {
	if d.has("photons") {
		return unexplained{sigma: max(d.noise.level, leastEstimatedNoise), exact: true, words: d.noiseInWords(0)}
	}
	var seen float64
	if d.scene != nil {
		seen = d.scene.Misfit(k)
	}
	if q := quantisationOf(d.step); q != nil {
		seen = max(seen, compressionAsNoise*compressionOf(&q.Tables[0]))
	}
	if !d.has("noise") {
		sigma := max(seen, d.noise.level, leastEstimatedNoise)
		levels := sigma * jfif.Levels / d.source.Stretch.Gain()
		return unexplained{sigma: sigma, words: d.noiseInWords(levels), figures: figures{"noise": levels}}
	}
	const plainlyMore = 2
	sigma := max(d.noise.level, leastGivenNoise)
	if seen > plainlyMore*sigma {
		measured := d.reading().Noise
		seen = max(seen, measured.Confidence*measured.Bands.Level())
		return unexplained{sigma: seen, words: fmt.Sprintf("noise %s (measured; %g is too little for this photo)", figure(seen*jfif.Levels), d.number("noise"))}
	}
	return unexplained{sigma: sigma, exact: true, words: d.noiseInWords(0)}
}
