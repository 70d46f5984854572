package task

import (
	"context"

	"flowrestore/internal/fault"
	"flowrestore/internal/picture/raster"
)

var autoRow = row{Task: Task{Name: "auto", Label: "Auto Restore", Help: "Find and undo noise, grain, JPEG artifacts and softness."},
	prepare: prepareAuto, degrade: degradeAuto, stretched: true}

func prepareAuto(_ context.Context, j *Job) (plan, error) {
	if !j.mends {
		return plan{}, fault.New(fault.ErrModel, "auto needs a model that was taught mixed damage, and this one was not: "+
			"use the built-in model, or denoise, dejpeg or deblur")
	}
	m := j.mix()
	switch {
	case m.isNone():
		return leftAlone("no noise, blur or JPEG damage was found"), nil
	case m.task() == "denoise":
		return j.denoising(), nil
	}
	return j.mended(m), nil
}

// task names the one that would help most.
func (m mix) task() string {
	switch {
	case m.isNone():
		return ""
	case !m.soft && !m.compressed:
		return "denoise"
	case !m.soft && !m.noisy && m.tables != nil:
		return "dejpeg"
	}
	return "auto"
}

func degradeAuto(*Job, *raster.Planes) (*raster.Planes, error) {
	return nil, badArgument("auto has no damage of its own: degrade with deblur, denoise and dejpeg in turn")
}
