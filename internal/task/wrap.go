package task

import (
	"context"
	"image"

	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

var edgesParam = Param{Name: "edges", Label: "Edges", Help: "wrap is for a texture that tiles: each edge carries on from the opposite one.",
	Type: ChoiceParam, Choices: []string{"plain", "wrap"}, Advanced: true}

// A texture is restored within a margin of its own repeats, of up to this many pixels. The result's
// first seamWidth columns and rows then fade in from their repeats beyond its last ones.
const wrapMargin, seamWidth = 256, 32

func (s settings) wraps() bool { return s.values["edges"] == "wrap" }

// wrapped is a stage that was given a texture among its repeats.
type wrapped struct {
	inner  stage
	size   image.Point // of one repeat, in the result
	offset image.Point // of the middle one
}

// prepareWrapped prepares the same step for the repeats.
func prepareWrapped(ctx context.Context, s settings, in input, shape Image, w workers) (stage, error) {
	from, to := pixels.Bounds(in.image).Max, pixels.Bounds(&shape).Max
	margin := image.Pt(marginFor(from.X, to.X), marginFor(from.Y, to.Y))
	offset := image.Pt(margin.X*to.X/from.X, margin.Y*to.Y/from.Y)
	plain := s.with("edges", "")
	plain.images = map[string]*Image{}
	for name, m := range s.images {
		switch p, _ := s.param(name); {
		case p.OwnSize:
			plain.images[name] = m
		case pixels.Bounds(m).Max == from:
			plain.images[name] = repeated(m, margin)
		default:
			plain.images[name] = repeated(m, offset)
		}
	}
	in.image, in.own = repeated(in.image, margin), in.own.Add(margin)
	shape.Width, shape.Height = to.X+2*offset.X, to.Y+2*offset.Y
	st, err := prepareTiled(ctx, plain, in, shape, w)
	texture := wrapped{st, to, offset}
	st.render, st.bands = func(ctx context.Context, v view) error { return texture.render(ctx, v, 2) }, nil
	return st, err
}

// marginFor returns a margin that is a whole number of the result's pixels too, and if it can, of JPEG's blocks.
func marginFor(from, to int) int {
	margin := (min(max(from, 2*seamWidth), wrapMargin) + 15) / 16 * 16
	for margin*to%from != 0 {
		margin++
	}
	return margin
}

// repeated returns an image with a margin of itself all round.
func repeated(m *Image, margin image.Point) *Image {
	out := pixels.New(m.Width+2*margin.X, m.Height+2*margin.Y, m.Channels, m.Sample)
	for y := range out.Height {
		source, row := pixels.Row(m, raster.Mod(y-margin.Y, m.Height)), pixels.Row(out, y)
		for done := copy(row, source[raster.Mod(-margin.X, m.Width)*pixels.PixelBytes(m):]); done < len(row); {
			done += copy(row[done:], source)
		}
	}
	return out
}

// cropped returns a packed part of an image, which may be the image itself.
func cropped(m *Image, r image.Rectangle) *Image {
	if r == pixels.Bounds(m) {
		return m
	}
	out := pixels.New(r.Dx(), r.Dy(), m.Channels, m.Sample)
	pixels.Copy(out, m, r.Min.X, r.Min.Y)
	return out
}

// render renders a region, and closes the seams across the first `axes` of x and y. Context alone
// would not: a fill or a texture comes out differently each time that it repeats.
func (w wrapped) render(ctx context.Context, v view, axes int) error {
	if axes == 0 {
		v.region = v.region.Add(w.offset)
		return w.inner.render(ctx, v)
	}
	if err := w.render(ctx, v, axes-1); err != nil {
		return err
	}
	dst := v.dst
	along := [...]image.Point{{1, 0}, {0, 1}}[axes-1]
	length := func(p image.Point) int { return p.X*along.X + p.Y*along.Y }
	period := length(w.size)
	width, seam := min(seamWidth, period), v.region
	if seam.Max = seam.Max.Sub(along.Mul(max(length(seam.Max)-width, 0))); seam.Empty() {
		return nil
	}
	beyond := pixels.New(seam.Dx(), seam.Dy(), dst.Channels, pixels.F32)
	if err := w.render(ctx, view{beyond, seam.Add(along.Mul(period)), v.Controls, v.models, orSilent(nil)}, axes-1); err != nil {
		return err
	}
	here, there := make([]float32, seam.Dx()*dst.Channels), make([]float32, seam.Dx()*dst.Channels)
	for y := range seam.Dy() {
		pixels.Load(here, dst, 0, y)
		pixels.Load(there, beyond, 0, y)
		for i, sample := range here {
			if gap := there[i] - sample; gap != 0 && gap-gap == 0 {
				here[i] += gap * (1 - float32(length(seam.Min.Add(image.Pt(i/dst.Channels, y))))/float32(width))
			}
		}
		pixels.Store(dst, 0, y, here)
	}
	return nil
}
