package task

import (
	"context"
	"image"

	"flowrestore/core"
	"flowrestore/internal/estimate/colours"
	"flowrestore/internal/fill/propagate"
	"flowrestore/internal/network"
	"flowrestore/internal/picture/grain"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
	"flowrestore/operators"
)

var colorizeRow = row{Task: Task{Name: "colorize", Label: "Colorize", Help: "Guess the colours of a grey or sepia photo, or take them from your strokes.",
	Params: []Param{
		{Name: "hints", Label: "Colour hints", Help: "Strokes of colour on transparency. Each overrides the guess for the thing that it lies on.",
			Type: ImageParam, Optional: true, Strokes: true},
		strengthParam,
	},
}, check: checkColorize, prepare: prepareColorize, degrade: degradeColorize, colours: func(settings) bool { return true }}

// Colours depend on the whole photo, so they are first found for a copy this long.
const colourSide = 1024

// The guess is a mean, and so duller than any one colour that it stands for. At t = 1 it is this much stronger.
const extraSaturation = 0.3

func checkColorize(s settings, _ Image, _ *network.Manifest) error {
	if s.has("hints") && !pixels.HasAlpha(s.images["hints"]) {
		return badArgument("hints has no alpha: paint the colours on a transparent layer")
	}
	return nil
}

func prepareColorize(ctx context.Context, j *step) (plan, error) {
	var hints *pixels.Source
	if m := j.images["hints"]; m != nil {
		hints = pixels.NewSource(m, nil, j.linear, j.source.Threads)
	}
	n := (max(j.image.Width, j.image.Height) + colourSide - 1) / colourSide
	coarse, known, err := j.source.Reduced(ctx, j.bounds, n)
	if err != nil {
		return plan{}, err
	}
	coarseLuma := jfif.Luma(coarse.Spread(known, 5))
	guessed, kinds, err := colours.Guess(ctx, j.models, coarseLuma)
	if err != nil {
		return plan{}, err
	}
	scene, given, did := propagate.Scene{Luma: coarseLuma, Kinds: kinds}, guessed.Like(), "guessed the colours"
	if scene.Settle(guessed); hints != nil {
		strokes, hinted, err := hints.Reduced(ctx, j.bounds, n)
		if err != nil {
			return plan{}, err
		}
		spread := scene.Hints(yCbCrOf(strokes).Slice(1, 3), hinted)
		given, did = spread.Slice(0, 2), "spread the colours of the hints, and guessed the rest"
		guessed.Multiply(spread.Slice(2, 3))
	}
	schedule := agreeing(j.tuning().Colorize, 1)
	schedule.Grain = grain.Bands{Luma: grain.White(0.25).Luma, Chroma: grain.White(1).Chroma}
	solver, calls := j.solver(schedule, usualPaper)
	var binding *pixels.Source // Only the paper's solver holds each stroke's own pixels to its colour.
	if j.usesPaper() {
		binding = hints
	}
	coarseChroma := func(near image.Rectangle, lookahead float64) *raster.Planes {
		near = near.Intersect(given.Rect)
		return given.Window(near).Mix(1, 1+extraSaturation*DetailShare(lookahead), guessed.Window(near))
	}
	solve := func(ctx context.Context, d core.Denoiser, window image.Rectangle) (pixels.Patch, error) {
		luma := jfif.Luma(j.source.Read(window))
		chroma := propagate.Enlarge(coarseChroma(raster.Reduce(window, n).Inset(-1), d.Lookahead), coarseLuma, luma, n)
		x, err := solver.Solve(ctx, d, colouring(luma, chroma, binding))
		if err != nil {
			return pixels.Patch{}, err
		}
		return pixels.Patch{Colour: withinGamut(x, luma)}, nil
	}
	// The eye wants colour far less sharp than luma, so in a large photo the network mends only the copy's.
	solveOnCopy := func(ctx context.Context, d core.Denoiser, window image.Rectangle) (pixels.Patch, error) {
		chroma := coarseChroma(raster.Reduce(window, n).Inset(-1-j.tuning().Reach.Usual), d.Lookahead)
		x, err := solver.Solve(ctx, d, colouring(coarseLuma.Window(chroma.Rect), chroma, nil))
		if err != nil {
			return pixels.Patch{}, err
		}
		luma := jfif.Luma(j.source.Read(window))
		return pixels.Patch{Colour: coloured(luma, propagate.Enlarge(yCbCrOf(x).Slice(1, 3), coarseLuma, luma, n))}, nil
	}
	if n > 1 && !j.usesPaper() {
		solve = solveOnCopy
	}
	p := plan{did: did, calls: calls, solve: solve}
	if colours.IsColourful(coarse, known) {
		p.warnings = []string{"it has colours of its own, and they were replaced; colorize is for grey and sepia photos"}
	}
	return p, nil
}

// colouring is the problem of finding colours for a luma, from a guess at the chroma. It must keep to the hints, if any.
func colouring(luma, chroma *raster.Planes, hints *pixels.Source) core.Problem {
	observed, hinted := raster.New(luma.Rect, 3, luma.Threads), luma.Like()
	observed.Slice(0, 1).Paste(luma)
	if hints != nil {
		var strokes *raster.Planes
		strokes, hinted = hints.Raw(luma.Rect)
		observed.Slice(1, 3).Paste(yCbCrOf(strokes).Slice(1, 3))
	}
	return operators.Gaussian{Operator: operators.Luma{Hinted: hinted}, Observed: observed, Guess: coloured(luma, chroma)}
}

func coloured(luma, chroma *raster.Planes) *raster.Planes {
	yCbCr := luma.Repeat(3)
	yCbCr.Slice(1, 3).Paste(chroma)
	return withinGamut(yCbCr.Transform(&jfif.ToRGB), luma)
}

func yCbCrOf(p *raster.Planes) *raster.Planes {
	if p.Channels == 1 {
		p = p.Repeat(3)
	}
	return p.Transform(&jfif.ToYCbCr)
}

// withinGamut gives x the luma, and as much of its own chroma as fits: clipping would change the luma.
func withinGamut(x, luma *raster.Planes) *raster.Planes {
	own := jfif.Luma(x)
	x.EachY(func(y int) {
		rgb, owns := [3][]float32{x.Row(0, y), x.Row(1, y), x.Row(2, y)}, own.Row(0, y)
		for i, grey := range luma.Row(0, y) {
			from, share := owns[i], float32(1)
			for _, channel := range rgb {
				if d := channel[i] - from; d > 0 {
					share = min(share, max(1-grey, 0)/d)
				} else if d < 0 {
					share = min(share, max(1+grey, 0)/-d)
				}
			}
			for _, channel := range rgb {
				channel[i] = grey + share*(channel[i]-from)
			}
		}
	})
	return x
}

func degradeColorize(_ *step, x *raster.Planes) (*raster.Planes, error) { return jfif.Luma(x), nil }
