package task

import (
	"context"
	"image"

	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

// link is one step of a chain.
type link struct {
	settings
	effort float64 // its share of the time, for each pixel of its result
	// isOld, if not nil, looks at the step's input, and says whether it is an old print.
	isOld     func(context.Context, input) (bool, error)
	onlyIfOld bool
}

// between says how a chain runs the steps before its last.
type between struct {
	t        float64
	sample   pixels.Sample // of the pictures that they leave
	numbered bool          // errors name their step
}

// chain is steps that each read what the one before left. All but the last have been run, since a step
// looks at the whole of its input; the last is the stage.
type chain struct {
	stage
	lastInput *Image
	leadUsesT bool     // that would be another picture at another t
	reports   []Report // of each step that was run
}

func prepareChain(ctx context.Context, links []link, in input, b between, w workers) (*chain, error) {
	c, shares, original := &chain{}, sharesOf(links, *in.image), in.image
	var spared *Image
	for i, l := range links {
		part := workers{w.models, partOf(w.progress, shares[i], shares[i+1])}
		st, needed, err := l.prepareIfNeeded(ctx, in, &spared, part)
		if err == nil && needed && i < len(links)-1 && !st.report.Untouched {
			c.leadUsesT = c.leadUsesT || st.usesT
			in, err = l.run(ctx, st, in, in.image != original, b, part)
		}
		if err != nil && ctx.Err() == nil && b.numbered {
			return nil, inStep(err, i, len(links), l.task.Name)
		} else if err != nil {
			return nil, err
		}
		if needed {
			c.reports = append(c.reports, st.report)
		}
		if i == len(links)-1 && needed {
			c.stage, c.lastInput = st, in.image
			c.spent = shares[i] + (1-shares[i])*st.spent
			return c, nil
		}
	}
	c.stage, c.lastInput = copying(in.image), in.image
	if len(links) > 1 {
		c.spent = shares[len(links)-1]
	}
	return c, nil
}

// copying is the stage that changes nothing.
func copying(m *Image) stage {
	return stage{render: func(_ context.Context, v view) error {
		pixels.Copy(v.dst, m, v.region.Min.X, v.region.Min.Y)
		return nil
	}}
}

// sharesOf returns the progress at which each step starts, and then 1.
func sharesOf(links []link, shape Image) []float64 {
	shares := make([]float64, len(links)+1)
	for i, l := range links {
		shape, _ = l.shapeFor(shape) // It has been checked.
		shares[i+1] = shares[i] + l.effort*float64(raster.Area(pixels.Bounds(&shape)))
	}
	for i := range shares {
		shares[i] /= shares[len(links)]
	}
	return shares
}

// prepareIfNeeded passes the faces that are spared on from each step to the next.
func (l link) prepareIfNeeded(ctx context.Context, in input, spared **Image, w workers) (st stage, needed bool, err error) {
	if l.settings, err = l.sparing(*spared, in); err != nil {
		return st, false, err
	}
	*spared = l.spared
	if l.isOld != nil {
		if in.old, err = l.isOld(ctx, in); err != nil || l.onlyIfOld && !in.old {
			return st, false, err
		}
	}
	st, err = l.prepare(ctx, in, w)
	return st, true, err
}

// run renders all of a stage, as the next step's input. If its own input is spare, that is written over where it can be.
func (l link) run(ctx context.Context, st stage, in input, spare bool, b between, w workers) (input, error) {
	shape, err := l.shapeFor(*in.image)
	if err != nil {
		return in, err
	}
	out := input{image: in.image, linear: in.linear, own: pixels.Bounds(&shape)}
	v := view{in.image, out.own, l.controls(b.t), w.models, partOf(w.progress, st.spent, 1)}
	if spare && st.bands != nil && shape.Channels == in.image.Channels && out.own == pixels.Bounds(in.image) {
		return out, st.renderOver(ctx, v)
	}
	out.image = pixels.New(shape.Width, shape.Height, shape.Channels, b.sample)
	v.dst = out.image
	return out, st.render(ctx, v)
}

// renderOver renders into the stage's own input. It holds each band back until no later one will read its rows.
func (st stage) renderOver(ctx context.Context, whole view) error {
	type held struct {
		*Image
		band image.Rectangle
	}
	var waiting []held
	writeAbove := func(row int) {
		for len(waiting) > 0 && waiting[0].band.Max.Y <= row {
			pixels.Copy(pixels.View(whole.dst, waiting[0].band), waiting[0].Image, 0, 0)
			waiting[0], waiting = held{}, waiting[1:]
		}
	}
	height := float64(whole.region.Dy())
	for _, band := range st.bands {
		writeAbove(band.Min.Y - st.reach)
		v := whole
		v.dst, v.region = pixels.New(band.Dx(), band.Dy(), whole.dst.Channels, whole.dst.Sample), band
		v.progress = partOf(whole.progress, float64(band.Min.Y)/height, float64(band.Max.Y)/height)
		if err := st.render(ctx, v); err != nil {
			return err
		}
		waiting = append(waiting, held{v.dst, band})
	}
	writeAbove(whole.region.Max.Y)
	return nil
}
