package task

import (
	"context"
	"image"
	"maps"

	"flowrestore/core"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

var edgesParam = Param{Name: "edges", Label: "Edges", Help: "wrap is for a texture that tiles: each edge carries on from the opposite one.",
	Type: ChoiceParam, Choices: []string{"plain", "wrap"}, Advanced: true}

// A texture is restored within a margin of its own repeats, of up to this many pixels. The result's
// first seamWidth columns and rows then fade in from their repeats beyond its last ones.
const wrapMargin, seamWidth = 256, 32

func (j *Job) wraps() bool { return j.values["edges"] == "wrap" }

// surrounded returns the job for the image among its repeats.
func (j *Job) surrounded() *Job {
	from, to := pixels.Bounds(j.image).Max, j.bounds.Max
	margin := image.Pt(marginFor(from.X, to.X), marginFor(from.Y, to.Y))
	offset := image.Pt(margin.X*to.X/from.X, margin.Y*to.Y/from.Y)
	inner := &Job{settings: settings{j.task, maps.Clone(j.values), map[string]*Image{}}, image: repeated(j.image, margin), linear: j.linear,
		jpeg: j.jpeg, bounds: image.Rectangle{Max: to.Add(offset.Mul(2))}, own: j.bounds.Add(offset), estimates: j.estimates}
	delete(inner.values, "edges")
	for name, m := range j.images {
		switch {
		case name == "kernel":
			inner.images[name] = m
		case name == "mask":
			inner.mask, inner.maskNote = repeated(j.mask, margin), j.maskNote
		case pixels.Bounds(m).Max == from:
			inner.images[name] = repeated(m, margin)
		default:
			inner.images[name] = repeated(m, offset)
		}
	}
	return inner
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

// renderWrapped renders a region, and closes the seams across the first `axes` of x and y. Context alone
// would not: a fill or a texture comes out differently each time that it repeats.
func (j *Job) renderWrapped(ctx context.Context, network *core.Network, dst *Image, region image.Rectangle, t float64, axes int, progress func(float64)) error {
	if axes == 0 {
		return j.inner.Render(ctx, network, dst, region.Add(j.inner.own.Min), t, progress)
	}
	if err := j.renderWrapped(ctx, network, dst, region, t, axes-1, progress); err != nil {
		return err
	}
	along := [...]image.Point{{1, 0}, {0, 1}}[axes-1]
	length := func(p image.Point) int { return p.X*along.X + p.Y*along.Y }
	period := length(j.bounds.Max)
	width, seam := min(seamWidth, period), region
	if seam.Max = seam.Max.Sub(along.Mul(max(length(seam.Max)-width, 0))); seam.Empty() {
		return nil
	}
	beyond := pixels.New(seam.Dx(), seam.Dy(), dst.Channels, pixels.F32)
	if err := j.renderWrapped(ctx, network, beyond, seam.Add(along.Mul(period)), t, axes-1, nil); err != nil {
		return err
	}
	here, there := make([]float32, seam.Dx()*dst.Channels), make([]float32, seam.Dx()*dst.Channels)
	for y := range seam.Dy() {
		pixels.Load(here, dst, 0, y)
		pixels.Load(there, beyond, 0, y)
		for i, v := range here {
			if gap := there[i] - v; gap != 0 && gap-gap == 0 {
				here[i] += gap * (1 - float32(length(seam.Min.Add(image.Pt(i/dst.Channels, y))))/float32(width))
			}
		}
		pixels.Store(dst, 0, y, here)
	}
	return nil
}
