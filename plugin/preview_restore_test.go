package plugin

import (
	"context"
	"errors"
	"image"
	"slices"
	"testing"
	"time"

	"flowrestore/internal/picture/pixels"
)

func previewing(t *testing.T, request Request) *Preview {
	p := (*Engine)(nil).NewPreview()
	t.Cleanup(p.Close)
	must(0, p.Request(request))
	return p
}

// confirmed presses OK, and returns the result and each progress that was told.
func confirmed(p *Preview, request Request) (result *Image, told []float64) {
	shape := must(OutputShape(request))
	result = pixels.New(shape.Width, shape.Height, shape.Channels, shape.Sample)
	request.Progress = func(done float64) { told = append(told, done) }
	return must(result, p.RestoreInto(context.Background(), result, request)), told
}

func TestOKGivesWhatAPlainCallDoesWhateverWasPreviewed(t *testing.T) {
	photo, part := damaged(small(t), "denoise noise=25"), image.Rect(3, 5, 17, 15)
	for name, c := range map[string]struct{ shown, wanted Request }{
		"the same":        {Request{Task: "denoise", T: 0.5}, Request{Task: "denoise", T: 0.5}},
		"a part":          {Request{Task: "denoise", Region: part}, Request{Task: "denoise"}},
		"the whole":       {Request{Task: "denoise"}, Request{Task: "denoise", Region: part}},
		"other controls":  {Request{Task: "denoise"}, Request{Task: "denoise strength=0.6 keep-grain=0.3"}},
		"another task":    {Request{Task: "denoise noise=3"}, Request{Task: "denoise"}},
		"other light":     {Request{Task: "denoise", Linear: true}, Request{Task: "denoise"}},
		"a chain's other": {Request{Task: "denoise then upscale", T: 0.5}, Request{Task: "denoise then upscale", T: 1}},
	} {
		c.shown.Image, c.wanted.Image = photo, photo
		var plain Report
		c.wanted.Report = &plain
		want := restored(c.wanted)
		for _, waits := range []bool{false, true} {
			p := previewing(t, c.shown)
			if waits {
				must(settled(t, p))
			}
			c.wanted.Report = new(Report)
			got, told := confirmed(p, c.wanted)
			if !identical(got, want) || c.wanted.Report.Line != plain.Line || !slices.IsSorted(told) || told[len(told)-1] != 1 {
				t.Errorf("%s, settled %v: identical %v, %q, progress %v", name, waits, identical(got, want), c.wanted.Report.Line, told)
			}
			if state := must(settled(t, p)); state.Stage != Exact {
				t.Errorf("%s: afterwards the preview is %+v", name, state)
			}
			atLeast(t, name, drawn(p, c.shown, ViewResult), restored(c.shown), 60)
		}
	}
}

func TestOKDoesNotRepeatThePreviewsWork(t *testing.T) {
	request := Request{Image: damaged(small(t), "denoise noise=25"), Task: "denoise then denoise", T: 0.5}
	p := previewing(t, request)
	must(settled(t, p))
	if _, told := confirmed(p, request); len(told) != 1 {
		t.Errorf("with the whole result at hand, the progress was %v", told)
	}
	request.Region = image.Rect(3, 5, 17, 15)
	if _, told := confirmed(p, request); told[0] < 0.5 {
		t.Errorf("with the first of two steps done, the progress was %v", told)
	}
}

func TestOKTakesOverPreparingAndCancellingItKeepsThat(t *testing.T) {
	// Left to run, the first step would take hours.
	request := Request{Image: fur(t), Task: "upscale scale=4 solver=paper steps=1000 then denoise", Region: image.Rect(0, 0, 8, 8)}
	p := previewing(t, request)
	running := func() *renderJob {
		p.mutex.Lock()
		defer p.mutex.Unlock()
		return p.running
	}
	for running() == nil {
		time.Sleep(time.Millisecond)
	}
	before := running()
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	request.Region, request.Progress = image.Rect(8, 8, 16, 16), func(done float64) {
		if done > 0 {
			cancel()
		}
	}
	if err := p.RestoreInto(ctx, pixels.New(8, 8, 3, U8), request); !errors.Is(err, context.Canceled) || running() != before {
		t.Errorf("got %v, and the same work goes on: %v", err, running() == before)
	}
}
