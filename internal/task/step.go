package task

import (
	"cmp"
	"context"
	"image"

	"flowrestore/internal/network"
	"flowrestore/internal/picture/pixels"
)

// workers is what preparing has at hand. A stage must not keep it: the engine may be another by the time it renders.
type workers struct {
	models   *network.Store
	progress func(done float64) // of the whole step, of which preparing may be the first part
}

// step is what a recipe sees: what was asked, what can be measured, and the models. It changes none of them, and answers with a plan.
type step struct {
	settings
	*photo
	workers
	flowMap *network.Manifest
	bounds  image.Rectangle // of the result
}

// stage is a prepared step. It is safe for concurrent use.
type stage struct {
	// render fills the view's dst.
	render     func(context.Context, view) error
	report     Report
	spent      float64 // the share of the step's progress that preparing took
	usesT      bool
	keepsGrain bool
	// bands, if not nil, are rows of the result from the top down. Each reads the input no further than reach beyond itself.
	bands []image.Rectangle
	reach int
}

// view is a part of a stage's result that is wanted.
type view struct {
	dst    *Image // has the region's size
	region image.Rectangle
	Controls
	models   *network.Store
	progress func(done float64)
}

// prepare looks at the whole input, and returns the stage that restores it.
func (s settings) prepare(ctx context.Context, in input, w workers) (st stage, err error) {
	shape, err := s.shapeFor(*in.image)
	switch {
	case err != nil:
	case s.task.compose != nil:
		st, err = s.task.compose(ctx, s, in, w)
	case s.wraps():
		st, err = prepareWrapped(ctx, s, in, shape, w)
	default:
		st, err = prepareTiled(ctx, s, in, shape, w)
	}
	st.report.Task = s.task.Name
	return blended(st, in.image, shape), err
}

// prepareTiled runs the task's recipe.
func prepareTiled(ctx context.Context, s settings, in input, shape Image, w workers) (stage, error) {
	j := newStep(ctx, s, in, w, pixels.Bounds(&shape))
	p, err := s.task.prepare(ctx, j)
	if err = cmp.Or(j.unread, err, ctx.Err()); err != nil {
		return stage{}, err
	}
	if p.solve != nil && !j.source.Banding.IsNone() {
		p.did += "; evened out the sensor's banding"
	}
	theirs, err := s.detailModel(ctx, w.models)
	return tiled{j, j.withDetailModel(p, theirs)}.stage(), err
}

func newStep(ctx context.Context, s settings, in input, w workers, bounds image.Rectangle) *step {
	// The tasks that remove noise are stretched. Where the noise is given, it is all that goes.
	dimness := s.task.stretched && !s.has("photons")
	return &step{s, look(ctx, w.models, in, evening{dimness, dimness && !s.has("noise")}), w, w.models.FlowMap(), bounds}
}

func (j *step) tuning() *network.Tuning { return &j.flowMap.Tuning }

// partOf returns the progress of a part of some work, which runs between two of its shares.
func partOf(progress func(float64), from, to float64) func(float64) {
	return func(done float64) { progress(from + (to-from)*done) }
}

func orSilent(progress func(float64)) func(float64) {
	if progress == nil {
		return func(float64) {}
	}
	return progress
}
