package plugin

import (
	"errors"
	"image"
	"math"
	"testing"
	"time"

	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/score"
	"flowrestore/internal/picture/testkit"
)

func settled(t testing.TB, p *Preview) (PreviewState, error) {
	t.Helper()
	for deadline := time.Now().Add(5 * time.Minute); time.Now().Before(deadline); time.Sleep(2 * time.Millisecond) {
		if state, err := p.State(); !state.Busy {
			return state, err
		}
	}
	t.Fatal("the preview never settled")
	return PreviewState{}, nil
}

func drawn(p *Preview, request Request, view View) *Image {
	shape := must(OutputShape(request))
	dst := pixels.New(shape.Width, shape.Height, shape.Channels, U8)
	return must(dst, p.Draw(dst, view))
}

func TestPreviewBlendsAtOnceAndThenShowsWhatOKGives(t *testing.T) {
	p := (*Engine)(nil).NewPreview()
	defer p.Close()
	request := Request{Image: damaged(fur(t), "denoise noise=25"), Task: "denoise", Region: image.Rect(30, 40, 94, 90)}
	must(0, p.Request(request))
	if state := must(settled(t, p)); state.Stage != Exact {
		t.Fatalf("settled as %+v", state)
	}
	if noise, known := p.Estimate("noise"); !known || math.Abs(noise-25) > 3 {
		t.Errorf("the noise was estimated as %g", noise)
	}
	faithful := drawn(p, request, ViewResult)
	if !identical(drawn(p, request, ViewOriginal), pixels.View(request.Image, request.Region)) {
		t.Error("the original view is not the input")
	}
	if got := testkit.At(drawn(p, request, ViewDetail), 9, 9, 0); got != 128./255 {
		t.Errorf("at t=0 the detail view shows %g", got)
	}

	request.T = 0.6
	before := must(p.State()).Serial
	must(0, p.Request(request))
	blend := drawn(p, request, ViewResult)
	if state := must(settled(t, p)); state.Stage != Exact || state.Serial == before {
		t.Fatalf("settled as %+v", state)
	}
	region := request.Region
	exact := drawn(p, request, ViewResult)
	request.Region = image.Rectangle{}
	atLeast(t, "the preview against the whole", exact, pixels.View(restored(request), region), 50)
	atLeast(t, "the blend", blend, exact, score.PSNR(faithful, exact)+3)
}

func TestNewRequestCancelsTheOld(t *testing.T) {
	p := (*Engine)(nil).NewPreview()
	defer p.Close()
	// Left to run, this would take hours.
	must(0, p.Request(Request{Image: testkit.Photo(t, "astronaut", image.Rectangle{}), Task: "upscale scale=4 solver=paper steps=1000"}))
	for known := false; !known; time.Sleep(time.Millisecond) {
		_, known = p.Estimate("noise")
	}
	request := Request{Image: small(t), Task: "upscale noise=0 steps=1"}
	must(0, p.Request(request))
	must(settled(t, p))
	atLeast(t, "the result", drawn(p, request, ViewResult), restored(request), 60)
	atLeast(t, "the enlarged original", drawn(p, request, ViewOriginal), restored(request), 28)
}

func TestPreviewReportsFailureAndRecovers(t *testing.T) {
	p := (*Engine)(nil).NewPreview()
	defer p.Close()
	request := Request{Image: small(t), Task: "denoise model=absent.onnx"}
	must(0, p.Request(request))
	if state, err := settled(t, p); !errors.Is(err, ErrModel) || state.Stage != Waiting {
		t.Errorf("got %+v and %v", state, err)
	}
	if request.Task = "denoise noise=x"; !errors.Is(p.Request(request), ErrArgument) {
		t.Error("a bad task was not refused at once")
	}
	request.Task = "denoise noise=5"
	must(0, p.Request(request))
	if state, err := settled(t, p); err != nil || state.Stage != Exact {
		t.Errorf("got %+v and %v", state, err)
	}
}

func TestASmallRegionIsShownBeforeFacesAreFoundAndThenWithThem(t *testing.T) {
	request := Request{Image: blurredFace(t), Task: "auto", T: 1, Region: image.Rect(110, 85, 150, 125)}
	p := (*Engine)(nil).NewPreview()
	defer p.Close()
	must(0, p.Request(request))
	// The mutex holds the work back, so that a result cannot come and go unseen.
	p.mutex.Lock()
	for len(p.scene.results) == 0 && p.scene.err == nil {
		p.changed.Wait()
	}
	first, stage := p.scene.results[1], p.scene.stage(p.controls)
	p.mutex.Unlock()
	if stage != Approximate {
		t.Fatalf("the first stage is %d", stage)
	}
	atLeast(t, "the draft", first.Image, withoutFaces(request), 50)

	request.T = 0
	must(0, p.Request(request))
	if state := must(settled(t, p)); state.Stage != Exact {
		t.Fatalf("settled as %+v", state)
	}
	if count, _ := p.Estimate("faces"); count != 1 {
		t.Errorf("the report has %g faces", count)
	}
	atLeast(t, "the result", drawn(p, request, ViewResult), restored(request), 60)
	request.T = 1
	atLeast(t, "the end that was a draft", p.scene.results[1].Image, restored(request), 50)
}
