package task

import (
	"cmp"
	"context"
	"fmt"
	"runtime"

	"flowrestore/internal/estimate"
	"flowrestore/internal/estimate/blur"
	"flowrestore/internal/fault"
	"flowrestore/internal/network"
	"flowrestore/internal/network/onnx"
	"flowrestore/internal/picture/pixels"
)

// Inspect measures the request's image as auto does, and says which task would help.
func Inspect(ctx context.Context, request Request) (report Report, err error) {
	defer fault.Recover(&err)
	if err := pixels.Check("the image", request.Image); err != nil {
		return report, err
	}
	models, err := network.Open("", onnx.CPU, runtime.GOMAXPROCS(0))
	if err != nil {
		return report, err
	}
	defer models.Close()
	j := newStep(ctx, settings{task: &autoRow}, inputOf(request), workers{models: models}, pixels.Bounds(request.Image))
	m := j.mix()
	m.saved = quantisationOf(j) // mix looks for tables only if it sees their damage
	_, b, _, err := j.shakeOrDefocus(ctx)
	if report = (Report{Untouched: true, Measured: m.figures(), Advice: m.task()}); b.Kind != blur.Sharp {
		report.Advice, report.Measured = deblurRow.Name, merged(blurFigures(b), report.Measured)
	}
	signs, unseen := j.glanceAtAge(ctx)
	if report.Line = findings(m, b); signs != "" {
		report.Line, report.Advice = signs+", "+report.Line, oldPhotoRow.Name
	}
	report.Line += "; " + cmp.Or(report.Advice, "nothing") + " would help"
	return report, cmp.Or(j.unread, err, unseen, ctx.Err())
}

func findings(m mix, b blur.Blur) string {
	noise, focus, jpeg := "no noise", "sharp", "no sign of JPEG"
	if m.noisy {
		noise = "noise " + figure(m.noise.measured)
	}
	if b.Kind != blur.Sharp {
		focus = blurInWords(b)
	} else if m.soft {
		focus = "a blur of " + figure(m.Softness) + " pixels"
	}
	known := m.saved != nil
	switch earlier := m.compressed && m.tables == nil; {
	case known && earlier:
		jpeg = fmt.Sprintf("JPEG quality %d after a coarser save", estimate.Quality(&m.saved.Tables[0]))
	case known:
		jpeg = fmt.Sprintf("JPEG quality %d", estimate.Quality(&m.saved.Tables[0]))
	case earlier:
		jpeg = "once a JPEG"
	}
	return noise + ", " + focus + ", " + jpeg
}
