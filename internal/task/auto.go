package task

import (
	"context"

	"flowrestore/internal/estimate/blur"
	"flowrestore/internal/fault"
	"flowrestore/internal/network"
)

var autoRow = row{Task: Task{Name: "auto", Label: "Auto Restore", Help: "Find and undo noise, grain, JPEG artifacts and softness.",
	Params: []Param{strengthParam, keepGrainParam, sharpenParam, detailModelParam, facesParam, faceModelParam, spareFacesParam, maskFillsParam}, Finds: "kernel",
}, check: needsMixes, prepare: prepareAuto, degrade: undrawn("auto"), stretched: true, drafts: true}

// cleanRow is auto as a part of oldphoto, which it need not point to.
var cleanRow = row{Task: Task{Name: autoRow.Name, Params: autoRow.Params}, prepare: prepareClean, stretched: true}

func needsMixes(s settings, _ Image, flowMap *network.Manifest) error {
	if flowMap.KnowsMixes {
		return nil
	}
	return fault.New(fault.ErrModel, "%s needs a model that was trained on mixed damage, and this one was not: "+
		"use the built-in model, or denoise, dejpeg or deblur", s.task.Name)
}

func prepareAuto(ctx context.Context, j *step) (plan, error) {
	p, err := prepareClean(ctx, j)
	if err != nil || j.draft {
		return p, err
	}
	signs, err := j.glanceAtAge(ctx)
	if signs != "" {
		p.did += "; it shows " + signs + ", which oldphoto would mend"
	}
	return p, err
}

func prepareClean(ctx context.Context, j *step) (plan, error) {
	measured, sharpen := j.mix(), j.number(sharpenParam.Name)
	var warnings []string
	if sharpen > 0 {
		if d, b, unexplained, err := j.shakeOrDefocus(ctx); err != nil {
			return plan{}, err
		} else if unexplained && measured.soft {
			warnings = append(warnings, "it looks shaken or out of focus, but no one blur surely explains it, so most of that is left; "+
				"deblur may help, with look-at or a blur that you give")
		} else if b.Kind != blur.Sharp {
			p := d.planFound(tempered(b.Kernel(), max(1-sharpen, 0)), blurInWords(b)+" (measured)")
			p.grain = j.grainOf(measured.noise)
			if p = p.noting(blurFigures(b), measured.figures()); b.Kind == blur.Shake || b.Kind == blur.Motion {
				return p, nil // The network of faces knows only round blurs.
			}
			return j.withFaces(ctx, p)
		}
	}
	var p plan
	switch m := measured.sharpened(sharpen); {
	case m.isNone() && measured.soft:
		p = leftAlone("only softness was found, and sharpen is 0")
	case m.isNone():
		p = leftAlone("no noise, blur or JPEG damage was found")
	case m.task() == "denoise":
		p = j.denoising()
	default:
		p = j.mended(m)
	}
	p.warnings = append(p.warnings, warnings...)
	return j.withFaces(ctx, p.noting(measured.figures()))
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
