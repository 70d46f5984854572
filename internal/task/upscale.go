package task

import (
	"context"
	"fmt"
	"image"

	"flowrestore/core"
	"flowrestore/internal/estimate"
	"flowrestore/internal/numeric/resample"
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
		keepGrainParam, sharpenParam, detailModelParam, facesParam, faceModelParam, spareFacesParam, maskFillsParam,
	},
}, prepare: prepareUpscale, degrade: degradeUpscale, resize: upscaledSize, stretched: true, drafts: true}

func upscaledSize(s settings, in Image) (image.Point, error) {
	size, name, side := pixels.Bounds(&in).Max, "width", in.Width
	if s.has("height") {
		name, side = "height", in.Height
	} else if !s.has("width") {
		return size.Mul(int(s.number("scale"))), nil
	}
	wanted := int(s.number(name))
	if wanted <= side {
		return size, badArgument("%s is %d, but must be more than the image's own, which is %d", name, wanted, side)
	}
	return size.Mul(wanted).Add(image.Pt(side/2, side/2)).Div(side), nil
}

// sizes resizes the image to the result.
func (j *step) sizes() resample.Sizes {
	return resample.Sizes{From: pixels.Bounds(j.image).Max, To: j.bounds.Max}
}

// prepareUpscale has the network enlarge by 2, 3, 4 or 8, and resamples that to any other size.
func prepareUpscale(ctx context.Context, j *step) (plan, error) {
	sizes, scale := j.sizes(), 2
	for scale < 8 && (sizes.From.X*scale < sizes.To.X || sizes.From.Y*scale < sizes.To.Y) {
		scale *= 2
	}
	if sizes.From.Mul(3) == sizes.To {
		scale = 3
	}
	e, last := enlarging{j, scale >= finerScale && estimate.HasPlainGround(j.source)}, min(scale, 4)
	first := scale
	if scale > last {
		first = scale / last
	}
	undoing, p := e.undoing(first)
	picture, reach := j.windows().then(undoing), p.halo
	if scale > last { // Only the second enlargement adds texture: the first one's would come out huge.
		picture, reach = picture.faithful().then(e.again(reach)), 0
	}
	if rest := (resample.Sizes{From: sizes.From.Mul(scale), To: sizes.To}); !rest.From.Eq(rest.To) {
		picture = picture.then(resizing(rest))
	}
	p.solve = func(ctx context.Context, d core.Denoiser, window image.Rectangle) (pixels.Patch, error) {
		x, err := picture(ctx, d, window)
		if err != nil {
			return pixels.Patch{}, err
		}
		return pixels.Patch{Colour: x, Alpha: enlargedAlpha(j.source, sizes, x.Rect)}, nil
	}
	_, p.calls = e.solverFor(last)
	spread := float64(sizes.To.X) / float64(sizes.From.X) / float64(scale) // the result's pixels to one of the last enlargement's
	if p.halo, p.zoom = int(float64(enlargingHalo(last)+reach*scale)*spread), 1/spread; e.usesFiner(last) {
		p.zoom /= 2
	}
	p.did = fmt.Sprintf("enlarged to %dx%d", j.own.Dx()*sizes.To.X/sizes.From.X, j.own.Dy()*sizes.To.Y/sizes.From.Y) + p.did
	return j.withFaces(ctx, p)
}

func resizing(sizes resample.Sizes) filter {
	return filter{sizes.Source, func(_ context.Context, _ core.Denoiser, y *raster.Planes, wanted image.Rectangle) (*raster.Planes, error) {
		return sizes.Window(y, wanted), nil
	}}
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

func degradeUpscale(j *step, x *raster.Planes) (*raster.Planes, error) {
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
