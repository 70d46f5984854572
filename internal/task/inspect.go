package task

import (
	"cmp"
	"context"
	"fmt"
	"runtime"

	"flowrestore/internal/estimate"
	"flowrestore/internal/estimate/blur"
	"flowrestore/internal/fault"
)

// Inspect measures the request's image as auto does, and says which task would help.
func Inspect(ctx context.Context, request Request) (report Report, err error) {
	defer fault.Recover(&err)
	j, err := New(Request{Image: request.Image, Task: autoRow.Name, Linear: request.Linear, JPEG: request.JPEG})
	if err != nil {
		return report, err
	}
	err = j.look(runtime.GOMAXPROCS(0), func() error {
		m := j.mix()
		if _, known := j.estimates["quality"]; !known { // mix looks for tables only if it sees their damage
			if q := quantisationOf(j); q != nil {
				j.estimates["quality"] = float64(estimate.Quality(&q.Tables[0]))
			}
		}
		_, b, err := j.shakeOrDefocus(ctx)
		if report = (Report{Untouched: true, Measured: j.estimates, Advice: m.task()}); b.Kind != blur.Sharp {
			report.Advice = deblurRow.Name
		}
		report.Line = j.findings(m, b) + "; " + cmp.Or(report.Advice, "nothing") + " would help"
		return cmp.Or(err, ctx.Err())
	})
	return report, err
}

func (j *Job) findings(m mix, b blur.Blur) string {
	noise, focus, jpeg := "no noise", "sharp", "no sign of JPEG"
	if m.noisy {
		noise = "noise " + figure(j.estimates["noise"])
	}
	if b.Kind != blur.Sharp {
		focus = blurInWords(b)
	} else if m.soft {
		focus = "a blur of " + figure(m.Softness) + " pixels"
	}
	quality, known := j.estimates["quality"]
	switch earlier := m.compressed && m.tables == nil; {
	case known && earlier:
		jpeg = fmt.Sprintf("JPEG quality %g after a coarser save", quality)
	case known:
		jpeg = fmt.Sprintf("JPEG quality %g", quality)
	case earlier:
		jpeg = "once a JPEG"
	}
	return noise + ", " + focus + ", " + jpeg
}
