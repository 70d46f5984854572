package plugin

import (
	"image"
	"math"
	"strings"
	"testing"

	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/score"
	"flowrestore/internal/picture/testkit"
)

func blendOf(a, b *Image, share float32) *Image {
	return edited(b, b.Channels, F32, func(x, y, c int, v float32) float32 {
		from := testkit.At(a, x, y, min(c, a.Channels-1))
		return from + share*(v-from)
	})
}

func TestStrengthBlendsTheInputWithTheResult(t *testing.T) {
	photo := testkit.Convert(damaged(small(t), "denoise noise=12"), F32)
	for name, request := range localRequests(photo) {
		if name == "upscale" {
			continue
		}
		whole, task := restored(request), request.Task
		request.Task = task + " strength=0.3"
		atLeast(t, name, restored(request), blendOf(request.Image, whole, 0.3), 100)
		if request.Task = task + " strength=0"; !identical(restored(request), request.Image) {
			t.Errorf("%s at strength 0 changes the photo", name)
		}
	}
}

func TestKeepGrainPutsBackTheLumaNoiseAndNotItsColour(t *testing.T) {
	clean := testkit.Convert(face(t), F32)
	noisy, luma := damaged(clean, "denoise noise=12"), func(m *Image) *Image { return damaged(m, "colorize") }
	quiet, grainy := restored(Request{Image: noisy, Task: "denoise", T: 0.5}), restored(Request{Image: noisy, Task: "denoise keep-grain=1", T: 0.5})
	atLeast(t, "the luma", luma(grainy), luma(noisy), 80)
	atLeast(t, "the colour", grainy, clean, score.PSNR(noisy, clean)+3)
	atLeast(t, "half of it", restored(Request{Image: noisy, Task: "denoise keep-grain=0.5", T: 0.5}), blendOf(quiet, grainy, 0.5), 80)

	// Where more is undone, what comes back is the same noise, and not the softness.
	soft := damaged(clean, "deblur gaussian=1.3")
	noisy = damaged(soft, "denoise noise=8")
	for _, task := range []string{"auto", "upscale"} {
		with, without := restored(Request{Image: noisy, Task: task + " keep-grain=1"}), restored(Request{Image: noisy, Task: task})
		if task == "upscale" {
			with, without = damaged(with, task), damaged(without, task)
		}
		putBack := edited(soft, 3, F32, func(x, y, c int, v float32) float32 {
			return v + testkit.At(with, x, y, c) - testkit.At(without, x, y, c)
		})
		atLeast(t, task+"'s grain", luma(putBack), luma(noisy), score.PSNR(luma(soft), luma(noisy))+5)
	}
}

func TestSharpenScalesTheSoftnessThatIsUndone(t *testing.T) {
	soft := spoilt(t, coffee(t)).Image
	last := math.Inf(-1)
	for _, sharpen := range []string{"0", "0.5", "1", "1.4"} {
		got := restored(Request{Image: soft, Task: "auto sharpen=" + sharpen})
		crispness := -score.PSNR(got, damaged(got, "deblur gaussian=1"))
		if crispness <= last {
			t.Errorf("sharpen=%s leaves the edges at %.5f, and a lower one at %.5f", sharpen, crispness, last)
		}
		last = crispness
	}
}

func TestAPreviewAnswersStrengthAndGrainAtOnce(t *testing.T) {
	p := (*Engine)(nil).NewPreview()
	defer p.Close()
	request := Request{Image: damaged(small(t), "denoise noise=20"), Task: "denoise noise=20", T: 0.5, Region: image.Rect(5, 6, 40, 30)}
	must(0, p.Request(request))
	must(settled(t, p))
	request.Task += " strength=0.6 keep-grain=0.4"
	must(0, p.Request(request))
	if state := must(p.State()); state.Stage != Exact || state.Busy {
		t.Errorf("the state is %+v", state)
	}
	whole := request
	whole.Region = image.Rectangle{}
	atLeast(t, "the preview", drawn(p, request, ViewResult), pixels.View(restored(whole), request.Region), 50)
}

func TestWhatCannotBeDoneAsAskedIsWarnedOf(t *testing.T) {
	sepia := edited(damaged(face(t), "colorize"), 3, U8, func(_, _, c int, v float32) float32 { return v * (1 - 0.15*float32(c)*(1-v)) })
	for _, c := range []struct {
		image      *Image
		task, want string
	}{
		{face(t), "colorize", "colours of its own"},
		{sepia, "colorize", ""},
		{spoilt(t, coffee(t)).Image, "auto solver=paper", "solver=paper was not used"},
	} {
		var report Report
		restored(Request{Image: c.image, Task: c.task, Report: &report})
		if got := strings.Join(report.Warnings, ""); !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s warns %q, want %q", c.task, got, c.want)
		}
	}
}
