package task

import (
	"context"
	"fmt"
	"image"

	"flowrestore/core"
	"flowrestore/internal/estimate"
	"flowrestore/internal/numeric/resample"
	"flowrestore/internal/numeric/vector"
	"flowrestore/internal/picture/grain"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
	"flowrestore/operators"
)

var upscaleRow = row{Task: Task{Name: "upscale", Label: "Upscale", Help: "Enlarge, with sharp edges, and without the noise and JPEG artifacts.",
	Params: []Param{
		{Name: "scale", Label: "Scale", Help: "How many times wider and taller.", Type: IntegerParam, Min: 2, Max: 8, Default: 2, Group: "size"},
		noiseParam,
		{Name: "width", Label: "Width", Help: "The result's width, in pixels. The height follows.",
			Type: IntegerParam, Min: 2, Max: pixels.MaxSide, Default: 4000, Optional: true, Group: "size"},
		{Name: "height", Label: "Height", Help: "The result's height, in pixels. The width follows.",
			Type: IntegerParam, Min: 2, Max: pixels.MaxSide, Default: 4000, Optional: true, Group: "size"},
	},
}, prepare: prepareUpscale, degrade: degradeUpscale, resize: upscaledSize, stretched: true}

func upscaledSize(j *Job) (image.Point, error) {
	size, name, side := j.bounds.Max, "width", j.bounds.Dx()
	if j.has("height") {
		name, side = "height", j.bounds.Dy()
	} else if !j.has("width") {
		return size.Mul(int(j.number("scale"))), nil
	}
	wanted := int(j.number(name))
	if wanted <= side {
		return size, badArgument("%s is %d, but must be more than the image's own, which is %d", name, wanted, side)
	}
	return size.Mul(wanted).Add(image.Pt(side/2, side/2)).Div(side), nil
}

// sizes resizes the image to the result.
func (j *Job) sizes() resample.Sizes {
	return resample.Sizes{From: pixels.Bounds(j.image).Max, To: j.bounds.Max}
}

// enlargement gives any part of the image at one size. It may give more than is asked for.
type enlargement func(context.Context, core.Denoiser, image.Rectangle) (*raster.Planes, error)

// prepareUpscale has the network enlarge by 2, 3, 4 or 8, and resamples that to any other size.
func prepareUpscale(_ context.Context, j *Job) (plan, error) {
	sizes, scale := j.sizes(), 2
	for scale < 8 && (sizes.From.X*scale < sizes.To.X || sizes.From.Y*scale < sizes.To.Y) {
		scale *= 2
	}
	if sizes.From.Mul(3) == sizes.To {
		scale = 3
	}
	j.drawn = scale >= finerScale && estimate.HasPlainGround(j.source)
	last, ratio := min(scale, 4), float64(sizes.To.X)/float64(sizes.From.X)
	first := scale
	if scale > last {
		first = scale / last
	}
	enlarge, damage := j.firstEnlargement(first)
	reach := damage.reach
	if scale > last {
		enlarge, reach = j.enlargedAgain(enlarge, reach), 0
	}
	rest := resample.Sizes{From: sizes.From.Mul(scale), To: sizes.To}
	solve := func(ctx context.Context, d core.Denoiser, window image.Rectangle) (pixels.Patch, error) {
		x, err := enlarge(ctx, d, rest.Source(window))
		if err != nil {
			return pixels.Patch{}, err
		}
		if !rest.From.Eq(rest.To) {
			x = rest.Window(x, window)
		}
		return pixels.Patch{Colour: x, Alpha: enlargedAlpha(j.source, sizes, x.Rect)}, nil
	}
	_, calls := j.enlargingSolver(last)
	zoom := 1.0
	if j.usesFiner(last) {
		zoom = 0.5
	}
	did := fmt.Sprintf("enlarged to %dx%d", j.own.Dx(), j.own.Dy())
	if damage.words != "" {
		did += ", and removed " + damage.words
	}
	spread := ratio / float64(scale) // the result's pixels to one of the last enlargement's
	return plan{did: did, solve: solve, calls: calls, halo: int(float64(enlargingHalo(last)+reach*scale) * spread),
		zoom: zoom / spread}, nil
}

// enlargingHalo is the context that one enlargement needs, in the pixels that it gives.
func enlargingHalo(scale int) int { return 8 * scale }

// undone is the damage that an enlargement takes out.
type undone struct {
	words string
	reach int // how many of the image's pixels that needs beyond the usual halo
}

// firstEnlargement reads the image, and undoes its damage as it enlarges it.
func (j *Job) firstEnlargement(scale int) (enlarge enlargement, damage undone) {
	read := func(wanted image.Rectangle) *raster.Planes { return j.source.Read(raster.Reduce(wanted, scale)) }
	var noise noiseModel
	if j.has("noise") || j.usesPaper() || !j.mends {
		if noise = j.noise(); j.usesPaper() {
			noise = noiseModel{} // Algorithm 1 removes it as it goes.
		} else if !noise.isNone() {
			damage = undone{words: j.noiseInWords(), reach: noise.coarse.reach()}
		}
	} else if m := j.mix(); !m.isExact() {
		return func(ctx context.Context, d core.Denoiser, wanted image.Rectangle) (*raster.Planes, error) {
			return j.undo(ctx, d, m, read(wanted), scale)
		}, undone{j.mixInWords(m), m.coarse.reach() + int(m.earlyShare()*networkReach/2)}
	}
	return func(ctx context.Context, d core.Denoiser, wanted image.Rectangle) (*raster.Planes, error) {
		// Noise is cheapest to remove, and best known, before it is enlarged.
		y, err := noise.remove(ctx, core.Denoiser{Map: d.Map}, read(wanted), 1)
		if err != nil {
			return nil, err
		}
		return j.enlarged(ctx, d, y, scale)
	}, damage
}

// enlargedAgain enlarges by 4 what has been doubled. Only this step adds texture: the first one's would come out huge.
func (j *Job) enlargedAgain(doubled enlargement, reach int) enlargement {
	bounds := raster.Enlarge(pixels.Bounds(j.image), 2)
	return func(ctx context.Context, d core.Denoiser, wanted image.Rectangle) (*raster.Planes, error) {
		small := raster.Reduce(wanted, 4)
		y, err := doubled(ctx, core.Denoiser{Map: d.Map}, small.Inset(-enlargingHalo(2)-2*reach).Intersect(bounds))
		if err != nil {
			return nil, err
		}
		return j.enlarged(ctx, d, y.Window(small), 4)
	}
}

// usesFiner reports that a clean enlargement is made at half its size, and finished by the finer head.
// That takes half as long, but would leave a faint halo around ink on paper.
func (j *Job) usesFiner(scale int) bool {
	return scale == finerScale && j.mends && !j.usesPaper() && !j.drawn
}

func (j *Job) enlargingSolver(scale int) (solver, int) {
	sigma, code := grain.Enlarged(scale)
	if j.usesFiner(scale) {
		sigma, code = grain.Enlarged(scale / 2)
		code = code.Finer()
	}
	return j.directSolver(core.Direct{Sigma: sigma, Grain: code, Spread: 1}, scaled(upscaleSchedule, float64(scale)))
}

// enlarged finds the clean image whose reduction is y.
func (j *Job) enlarged(ctx context.Context, d core.Denoiser, y *raster.Planes, scale int) (*raster.Planes, error) {
	problem := operators.Gaussian{Operator: operators.NewDownscale(y.Rect, scale), Observed: y}
	if j.usesFiner(scale) {
		problem.Guess = resample.Enlarge(y, scale/2)
	} else {
		problem.Guess = problem.Step(resample.Enlarge(y, scale), 1)
	}
	solver, _ := j.enlargingSolver(scale)
	if j.usesPaper() || j.image.Sample == pixels.F32 || j.source.Stretch.Gain() != 1 {
		return solver.Solve(ctx, d, problem)
	}
	return solver.Solve(ctx, d, clipped{problem})
}

// clipped keeps a solution true to the observation in spite of the clipping that it is about to get.
type clipped struct{ core.Problem }

func (c clipped) Step(z *raster.Planes, spread float64) *raster.Planes {
	const harmless = 0.004 // an overshoot of half an 8-bit step
	z = c.Problem.Step(z.Clamp(), spread)
	if vector.Clamp(z.Pix, harmless) {
		return c.Problem.Step(z, spread)
	}
	return z
}

func enlargedAlpha(source *pixels.Source, sizes resample.Sizes, window image.Rectangle) *raster.Planes {
	if !pixels.HasAlpha(source.Image) {
		return nil
	}
	return sizes.Window(pixels.Alpha(source.Image, sizes.Source(window), source.Threads), window).Map(snapAlpha)
}

// snapAlpha clips, and takes out the rounding that would leave opaque floats a hair below 1.
func snapAlpha(v float32) float32 {
	if v > 1-1e-6 {
		return 1
	}
	return max(v, 0)
}

func degradeUpscale(j *Job, x *raster.Planes) (*raster.Planes, error) {
	if j.has("width") || j.has("height") {
		return nil, badArgument("say how many times to reduce: give scale")
	}
	scale := int(j.number("scale"))
	small := image.Rectangle{Max: x.Rect.Max.Div(scale)}
	if small.Empty() {
		return nil, badArgument("the image is %dx%d, too small to reduce by %d", x.Rect.Dx(), x.Rect.Dy(), scale)
	}
	return operators.NewDownscale(small, scale).Apply(x.Window(raster.Enlarge(small, scale))), nil
}
