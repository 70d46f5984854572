package task

import (
	"context"

	"flowrestore/internal/estimate/blur"
	"flowrestore/internal/fault"
)

var autoRow = row{Task: Task{Name: "auto", Label: "Auto Restore", Help: "Find and undo noise, grain, JPEG artifacts and softness."},
	prepare: prepareAuto, degrade: undrawn("auto"), stretched: true}

func prepareAuto(ctx context.Context, j *Job) (plan, error) {
	if !j.mends {
		return plan{}, fault.New(fault.ErrModel, "auto needs a model that was taught mixed damage, and this one was not: "+
			"use the built-in model, or denoise, dejpeg or deblur")
	}
	m := j.mix()
	if d, b, err := j.shakeOrDefocus(ctx); err != nil {
		return plan{}, err
	} else if b.Kind != blur.Sharp {
		return d.planFound(b.Kernel(), blurInWords(b)+" (measured)"), nil
	}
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
