package task

import (
	"cmp"
	"context"
	"image"
	"maps"
	"slices"

	"flowrestore/internal/network"
	"flowrestore/internal/picture/pixels"
)

// Job is a checked request. Once it is prepared, it can render any region of the result.
type Job struct {
	steps  []settings
	input  input
	shapes []Image // of each step's input, and then of the result; Pix is nil
	region image.Rectangle
	engine settings // the parameters of the whole call

	chain     *chain // nil until it is prepared
	preparedT float64
}

// New checks a request.
func New(request Request) (*Job, error) {
	if err := pixels.Check("the image", request.Image); err != nil {
		return nil, err
	}
	steps, err := parse(request.Task, request.Images)
	if err != nil {
		return nil, err
	}
	if !(request.T >= 0 && request.T <= 1) {
		return nil, badArgument("t is %g, but must be from 0 to 1", request.T)
	}
	j := &Job{steps: steps, input: inputOf(request), shapes: []Image{shapeOf(request.Image)}, region: request.Region}
	for i, s := range steps {
		shape, err := s.shapeFor(j.shapes[i])
		if err == nil {
			err = s.checkImageSizes(j.shapes[i], shape)
		}
		if err != nil {
			return nil, inStep(err, i, len(steps), s.task.Name)
		}
		j.shapes = append(j.shapes, shape)
	}
	bounds := pixels.Bounds(&j.shapes[len(steps)])
	if j.region = cmp.Or(j.region, bounds); j.region.Empty() || !j.region.In(bounds) {
		return nil, badArgument("the region is %dx%d at (%d, %d), but must be a part of the %dx%d result",
			j.region.Dx(), j.region.Dy(), j.region.Min.X, j.region.Min.Y, bounds.Dx(), bounds.Dy())
	}
	j.engine, err = engineSettings(steps)
	return j, err
}

// engineSettings gathers the engine's parameters, which any step may give.
func engineSettings(steps []settings) (settings, error) {
	engine := settings{task: steps[0].task, values: map[string]string{}}
	for _, s := range steps {
		for _, p := range engineParams {
			if engine.has(p.Name) && s.has(p.Name) && engine.values[p.Name] != s.values[p.Name] {
				return engine, badArgument("%s is for the whole call: give it once", p.Name)
			}
			engine.values[p.Name] = cmp.Or(engine.values[p.Name], s.values[p.Name])
		}
	}
	return engine, nil
}

// EngineParam names a parameter of the engine that the task string gives, or is empty if it gives none.
func (j *Job) EngineParam() string {
	if i := slices.IndexFunc(engineParams, func(p Param) bool { return j.engine.has(p.Name) }); i >= 0 {
		return engineParams[i].Name
	}
	return ""
}

// Engine returns the engine's parameters.
func (j *Job) Engine() (model, device string, threads int) {
	return j.engine.values["model"], cmp.Or(j.engine.values["device"], "auto"), int(j.engine.number("threads"))
}

// Region is the part of the result that was asked for.
func (j *Job) Region() image.Rectangle { return j.region }

// Shape describes that part. Pix is nil.
func (j *Job) Shape() Image {
	shape := j.shapes[len(j.steps)]
	shape.Width, shape.Height = j.region.Dx(), j.region.Dy()
	return shape
}

// Reads reports whether m shares memory with anything that the job reads.
func (j *Job) Reads(m *Image) bool {
	for _, s := range j.steps {
		for _, given := range s.images {
			if pixels.Overlap(m, given) {
				return true
			}
		}
	}
	return pixels.Overlap(m, j.input.image)
}

// Controls returns those that the task string gives its last step.
func (j *Job) Controls(t float64) Controls { return j.steps[len(j.steps)-1].controls(t) }

// PreparesLike reports that another job's task string differs only in the Controls.
func (j *Job) PreparesLike(other *Job) bool {
	plain := func(steps []settings) []settings {
		last := len(steps) - 1
		return append(slices.Clone(steps[:last]), steps[last].with(strengthParam.Name, "").with(keepGrainParam.Name, ""))
	}
	return slices.EqualFunc(plain(j.steps), plain(other.steps), func(a, b settings) bool {
		return a.task == b.task && maps.Equal(a.values, b.values)
	})
}

// IsPrepared reports that Render can be called. It is exact for a t if the steps before the last were run at that t,
// or come out the same at any.
func (j *Job) IsPrepared(t float64) (prepared, exact bool) {
	return j.chain != nil, j.chain != nil && (j.preparedT == t || !j.chain.leadUsesT)
}

// Prepare runs every step but the last, and lets that look at what they leave, unless it has done so already. Progress may be nil.
func (j *Job) Prepare(ctx context.Context, models *network.Store, t float64, progress func(float64)) (err error) {
	if _, exact := j.IsPrepared(t); exact || ctx.Err() != nil {
		return ctx.Err()
	}
	var links []link
	for i, s := range j.steps {
		if s.task.check != nil {
			err = s.task.check(s, j.shapes[i], models.FlowMap())
		}
		if err == nil {
			_, err = s.helpers(ctx, models)
		}
		if err != nil {
			return inStep(err, i, len(j.steps), s.task.Name)
		}
		links = append(links, link{settings: s, effort: 1})
	}
	j.chain = nil // so that its picture can be freed
	j.chain, err = prepareChain(ctx, links, j.input, between{t, pixels.F32, true}, workers{models, orSilent(progress)})
	j.preparedT = t
	return err
}

// Render restores a region into dst. Progress may be nil.
func (j *Job) Render(ctx context.Context, models *network.Store, dst *Image, region image.Rectangle, c Controls, progress func(float64)) error {
	progress = orSilent(progress)
	const nearlyDone = 0.999
	err := j.chain.render(ctx, view{dst, region, c, models, partOf(progress, j.chain.spent, nearlyDone)})
	if err == nil {
		progress(1)
	}
	return cmp.Or(err, ctx.Err())
}

// Report describes a prepared job.
func (j *Job) Report() Report { return joined(j.chain.reports) }

// Original returns a region of the result as it is in the input, in floats.
func (j *Job) Original(region image.Rectangle) *Image {
	return unchanged(j.input.image, j.shapes[len(j.steps)], region)
}

// BeforeLast is like Original, for what the last step of a prepared job was given.
func (j *Job) BeforeLast(region image.Rectangle) *Image {
	return unchanged(j.chain.lastInput, j.shapes[len(j.steps)], region)
}

// KeepsGrain reports that Controls.KeepGrain changes a prepared job's result.
func (j *Job) KeepsGrain() bool { return j.chain.keepsGrain }
