package task

import (
	"context"
	"fmt"
	"image"
	"math"

	"flowrestore/core"
	"flowrestore/internal/estimate/blur"
	"flowrestore/internal/estimate/frame"
	"flowrestore/internal/numeric/kernel"
	"flowrestore/internal/picture/grain"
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
	*Job
	picture image.Rectangle // within any frame
	scene   *blur.Scene     // nil if there is too little to look at
	grain   float64         // the noise's sigma, given or measured
}

func (j *Job) deblurring() deblurring {
	d := deblurring{Job: j, picture: frame.Exactly(j.source), grain: j.noise().level}
	d.scene = blur.Look(j.source, d.picture, j.images["look-at"], max(d.grain, leastEstimatedNoise))
	return d
}

func (j *Job) noiseIsGiven() bool { return j.has("noise") || j.has("photons") }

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
	level, exact, noiseWords := d.level(k)
	withinRange := pixels.WithinRange(d.image)
	halo := 12 + 3*kernel.Radius(k) // undoing a blur reaches several times further than the blur did
	if !d.has("gaussian") {
		halo += 12 + min(5*kernel.Radius(k), 32) // and a kernel with hard ends rings further still
	}
	schedule, detail := d.schedule(k, level, exact, withinRange, halo)
	schedule = scaled(schedule, math.Sqrt(level))
	solver, calls := d.solver(schedule, d.paper())
	solve := func(ctx context.Context, denoiser core.Denoiser, window image.Rectangle) (pixels.Patch, error) {
		y := d.source.Read(window.Intersect(d.picture))
		edges := y.Rect // Where a window merely ends needs care too, or it rings right through the halo.
		if d.has("gaussian") {
			edges = d.picture
		}
		problem, finish := d.problem(operators.NewBlur(k, y.Rect, edges, y.Threads), y, curve, level)
		problem = operators.NewBounded(problem)
		share := detail.givenBack * DetailShare(denoiser.Lookahead)
		denoiser.Lookahead *= detail.lookahead
		x, err := solver.Solve(ctx, denoiser, problem)
		if err != nil {
			return pixels.Patch{}, err
		}
		if share > 0 {
			x.Mix(1-share, share, problem.Step(x.Clone(), detail.spread*schedule.To))
		}
		if x = finish(x); withinRange && d.source.Stretch.Gain() == 1 {
			x.Clamp()
		}
		return pixels.Patch{Colour: x}, nil
	}
	return plan{did: "undid " + words + ", with " + noiseWords, calls: calls, halo: halo, bulky: true, solve: solve, parts: d.unframed}
}

// schedule takes the rounds that the network was taught, where there are any.
func (d deblurring) schedule(k *raster.Planes, level float64, exact, withinRange bool, halo int) (core.Fast, detailing) {
	rounds, detail, reach := streakRounds, networkDetail, halo/5
	switch {
	case d.usesPaper():
		return deblurSchedule, networkDetail
	case !d.mends:
		return deblurSchedule, untaughtDetail
	case d.has("photons"):
		rounds = photonRounds
	case kernel.IsRound(k):
		rounds, reach = discRounds, halo/8
	case !exact && level < quietNoise:
		rounds.Steps, detail = quietRounds, quietDetail
	}
	if rounds.EndOnData = !withinRange; withinRange { // The rounds were taught nothing beyond black and white, and drift there.
		rounds.Reach = reach
	}
	rounds.Describe = d.describer(k, level, exact, rounds.Spread)
	return rounds, detail
}

// describer tells the network of the noise that each data step lets through, and of what the last round got wrong.
func (d deblurring) describer(k *raster.Planes, level float64, exact bool, spread float64) func(int, float64) (float64, grain.Code) {
	const leftOver = 0.3 // in sigmas; it is the trainer's
	response := kernel.ResponseOf(k)
	return func(round int, sigma float64) (float64, grain.Code) {
		noise := grain.Bands{Clipped: d.has("photons")} // which in a round stands for shot noise
		doubt := level / (spread * sigma)
		for octave, gain := range response.NoiseGains(doubt * doubt) {
			noise.Luma[octave] = leftOver*sigma + level*gain
		}
		if noise.Chroma = noise.Luma; d.source.Channels == 1 {
			noise = noise.AsRGB()
		}
		return noise.Sigma(), noise.Code().InRound(round, exact)
	}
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
	paper := usualPaper
	if d.has("motion") || d.has("kernel") {
		paper = core.Paper{Steps: 50, Alpha: 0.1}
	}
	if d.has("photons") {
		paper.Alpha = 0.9
	}
	return paper
}

// level returns the sigma of all that the kernel does not explain: noise, compression and its own error.
// It is exact if it was given, and the photo bears it out.
func (d deblurring) level(k *raster.Planes) (sigma float64, exact bool, words string) {
	if d.has("photons") {
		return max(d.grain, leastEstimatedNoise), true, d.noiseInWords()
	}
	var seen float64
	if d.scene != nil {
		seen = d.scene.Misfit(k)
	}
	if q := quantisationOf(d.Job); q != nil {
		compression, _ := grain.Compressed(lowStep(&q.Tables[0]))
		seen = max(seen, compressionAsNoise*compression)
	}
	if !d.has("noise") {
		sigma = max(seen, d.grain, leastEstimatedNoise)
		d.estimates["noise"] = sigma * jfif.Levels / d.source.Stretch.Gain()
		return sigma, false, d.noiseInWords()
	}
	const plainlyMore = 2
	if sigma = max(d.grain, leastGivenNoise); seen > plainlyMore*sigma {
		measured := d.reading().Noise
		seen = max(seen, measured.Confidence*measured.Bands.Level())
		return seen, false, fmt.Sprintf("noise %s (measured; %g is too little for this photo)", figure(seen*jfif.Levels), d.number("noise"))
	}
	return sigma, true, d.noiseInWords()
}
