package plugin

import (
	"context"
	"errors"
	"image"
	"slices"
	"strings"
	"testing"

	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/testkit"
)

func TestAChainEqualsItsStepsInFloat(t *testing.T) {
	photo := testkit.Convert(damaged(testkit.Photo(t, "coffee", image.Rect(190, 60, 246, 290)), "denoise noise=9"), F32)
	mask := map[string]*Image{"mask": maskOf(photo, func(x, y int) bool { return (x+y)%41 == 0 })}
	steps := []string{"denoise strength=0.6", "dejpeg", "dejpeg quality=40", "inpaint steps=2", "upscale noise=0"}
	// In small tiles, the steps in the middle write over their input.
	want := photo
	for _, step := range steps {
		request := Request{Image: want, Task: step, T: 0.7}
		if strings.HasPrefix(step, "inpaint") {
			request.Images = mask
		}
		want = tiled(128, request)
	}
	var progress []float64
	request := Request{Image: photo, Task: strings.Join(steps, " then "), T: 0.7, Images: mask, Report: new(Report),
		Progress: func(done float64) { progress = append(progress, done) }}
	if got := tiled(128, request); !identical(got, want) {
		t.Error("the chain differs from its steps")
	}
	if last := len(progress) - 1; !slices.IsSorted(progress) || progress[last] != 1 || progress[last-1] == 1 {
		t.Errorf("progress was %v", progress)
	}
	report := *request.Report
	if len(report.Steps) != 5 || report.Untouched || !report.Steps[1].Untouched || report.Steps[3].Task != "inpaint" ||
		!strings.Contains(report.Line, "upscale: enlarged to 112x460") || report.Measured["noise"] != report.Steps[0].Measured["noise"] {
		t.Errorf("the report is %+v", report)
	}
	request.Progress, request.Region = nil, image.Rect(31, 200, 90, 251)
	atLeast(t, "a region", restored(request), pixels.View(want, request.Region), 50)
}

func TestAnErrorNamesItsStepBeforeAnyWork(t *testing.T) {
	photo := small(t)
	for _, c := range []struct {
		task, image, want string
	}{
		{"denoise then upscale scale=9", "", `step 2 (upscale): scale is "9"`},
		{"denoise then sharpen", "", `step 2: unknown task "sharpen"`},
		{"then denoise", "", "step 1: the task is empty"},
		{"denoise upscale", "", "write then before it"},
		{"denoise noise=9 then inpaint", "", "step 2 (inpaint): there is nothing to fill"},
		{"upscale then inpaint", "mask", "step 2 (inpaint): mask is 48x40 but the image is 96x80"},
		{"upscale then upscale width=90", "", "step 2 (upscale): width is 90"},
		{"denoise noise=9 then colorize", "hints", "step 2 (colorize): hints has no alpha"},
		{"denoise then auto", "mask", "no step takes mask"},
		{"denoise threads=1 then auto threads=2", "", "threads is for the whole call"},
	} {
		request := Request{Image: photo, Task: c.task, Progress: func(float64) { t.Errorf("%s began", c.task) }}
		if c.image != "" {
			request.Images = map[string]*Image{c.image: photo}
		}
		if _, err := Restore(t.Context(), request); !errors.Is(err, ErrArgument) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s gave %v, want %s", c.task, err, c.want)
		}
	}
}

func TestAChainStopsInAnyStep(t *testing.T) {
	for _, at := range []float64{0, 0.4, 0.8} {
		ctx, cancel := context.WithCancel(t.Context())
		late := 0
		_, err := Restore(ctx, Request{Image: small(t), Task: "denoise noise=9 steps=2 then dejpeg quality=30 then denoise noise=3 steps=2",
			Progress: func(done float64) {
				if late += int(step(ctx.Err() != nil)); done >= at {
					cancel()
				}
			}})
		if cancel(); !errors.Is(err, context.Canceled) || late > 0 {
			t.Errorf("cancelling at %g gave %v after %d more steps", at, err, late)
		}
	}
}

func TestAChainsPreviewShowsWhatOKGives(t *testing.T) {
	p := (*Engine)(nil).NewPreview()
	defer p.Close()
	request := Request{Image: damaged(small(t), "denoise noise=25"), Task: "denoise noise=25 then upscale noise=0", Region: image.Rect(10, 20, 70, 60)}
	for _, request.T = range []float64{0.5, 1, 0} {
		must(0, p.Request(request))
		if state := must(settled(t, p)); state.Stage != Exact {
			t.Fatalf("settled as %+v", state)
		}
		atLeast(t, "the preview", drawn(p, request, ViewResult), restored(request), 60)
	}
	if report, _ := p.Report(); len(report.Steps) != 2 {
		t.Errorf("the report is %+v", report)
	}
}
