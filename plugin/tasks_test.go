package plugin

import (
	"image"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/score"
	"flowrestore/internal/picture/testkit"
)

// counted counts a request's network calls, each of which reports progress.
func counted(request Request) (result *Image, calls int) {
	request.Progress = func(done float64) { calls += int(step(done > 0 && done < 1)) }
	return restored(request), calls
}

func TestEachTaskUndoesItsDamageWithinItsBudget(t *testing.T) {
	clean := face(t)
	rng := rand.New(rand.NewPCG(1, 1))
	sparse := map[string]*Image{"mask": maskOf(clean, func(int, int) bool { return rng.Float64() < 0.8 })}
	for _, example := range []struct {
		task   string
		images map[string]*Image
		gain   float64 // in dB, over the damaged image
		calls  int
	}{
		{"denoise noise=25", nil, 9, 1},
		{"denoise photons=30", nil, 9, 1},
		{"deblur gaussian=1.5 noise=2", nil, 3, 3},
		{"deblur defocus=3 noise=2", nil, 4, 3},
		{"deblur motion=9 angle=30 noise=4", nil, 4, 4},
		{"deblur gaussian=1.5 photons=30", nil, 7, 4},
		{"dejpeg quality=15", nil, 0.8, 1},
		{"inpaint", sparse, 12, 10},
	} {
		request := Request{Image: clean, Task: example.task, Images: example.images}
		request.Image = must(Degrade(request))
		faithful, calls := counted(request)
		atLeast(t, example.task, faithful, clean, score.PSNR(request.Image, clean)+example.gain)
		if calls != example.calls {
			t.Errorf("%s took %d calls", example.task, calls)
		}
		request.T = 1
		if before, after := score.ContrastGap(faithful, clean), score.ContrastGap(restored(request), clean); after >= before {
			t.Errorf("%s: t=1 moves the contrast gap from %.3f to %.3f", example.task, before, after)
		}
	}
}

func TestPaperSolverRunsEveryOperator(t *testing.T) {
	clean := testkit.Photo(t, "astronaut", image.Rect(200, 90, 232, 122))
	for task, least := range map[string]float64{
		"deblur gaussian=1 noise=6": 29.2, "deblur motion=5 noise=6": 30.4, "deblur gaussian=1 photons=50": 25.5,
		"upscale": 29.4, "inpaint": 35, "dejpeg quality=30": 30, "colorize": 19.5, "phase": 48,
	} {
		request := Request{Image: clean, Task: task}
		if task == "inpaint" {
			request.Images = map[string]*Image{"mask": maskOf(clean, func(x, y int) bool { return (x+y)%3 == 0 })}
		}
		request.Image = must(Degrade(request))
		request.Task += " solver=paper"
		got, calls := counted(request)
		want := clean
		if task == "phase" { // It finds a picture that has these magnitudes, and seldom this one.
			got, want = damaged(got, task), request.Image
		}
		if atLeast(t, task, got, want, least); calls != 100-50*int(step(strings.Contains(task, "motion"))) {
			t.Errorf("%s took %d calls", task, calls)
		}
	}
}

func TestPaperSolverStaysCloseAtTheDetailedEnd(t *testing.T) {
	clean := testkit.Photo(t, "astronaut", image.Rect(190, 80, 238, 128))
	for _, example := range []struct {
		task string
		mask func(x, y int) bool
	}{
		{task: "deblur gaussian=1.6 noise=6.4"}, {task: "deblur motion=7 noise=6.4"}, {task: "upscale scale=4"},
		{"inpaint", inside(image.Rect(18, 18, 30, 30))}, {"inpaint", func(x, y int) bool { return (x+2*y)%5 != 0 }},
	} {
		request := Request{Image: clean, Task: example.task}
		if example.mask != nil {
			request.Images = map[string]*Image{"mask": maskOf(clean, example.mask)}
		}
		request.Image = must(Degrade(request))
		request.Task += " solver=paper"
		faithful := score.PSNR(restored(request), clean)
		request.T = 1
		atLeast(t, example.task, restored(request), clean, faithful-2)
	}
}

func TestPaperSolverImprovesOnJPEGAndOnShotNoiseEvenInShadows(t *testing.T) {
	light := testkit.Photo(t, "astronaut", image.Rect(190, 80, 238, 128))
	dark := edited(light, 3, U8, func(_, _, _ int, v float32) float32 { return v / 8 })
	for task, clean := range map[string]*Image{
		"dejpeg quality=10": light, "dejpeg quality=50": light, "deblur gaussian=1.5 photons=1000": light, "deblur gaussian=1.5 photons=100": dark,
	} {
		input := damaged(clean, task)
		for _, lookahead := range []float64{0, 1} {
			atLeast(t, task, restored(Request{Image: input, Task: task + " solver=paper", T: lookahead}), clean, score.PSNR(input, clean)+0.1)
		}
	}
}

func TestWithNoParametersDamageIsFoundAndGoodPhotosAreLeftAlone(t *testing.T) {
	clean := testkit.Photo(t, "coffee", image.Rect(160, 10, 400, 218))
	for task, damage := range map[string]string{"denoise": "denoise noise=14", "deblur": "deblur gaussian=1.4 noise=1", "dejpeg": "dejpeg quality=20"} {
		atLeast(t, task+" of a good photo", restored(Request{Image: clean, Task: task}), clean, 45)
		input := damaged(clean, damage)
		atLeast(t, task, restored(Request{Image: input, Task: task}), clean, score.PSNR(input, clean)+1)
	}
}

func TestReducingAnUpscaleGivesBackTheInput(t *testing.T) {
	// Black and white bars make the result overshoot, and so be clipped.
	input := edited(small(t), 3, U8, func(x, y, _ int, v float32) float32 {
		if y < 8 {
			return 0.02 + 0.96*step(x/5%2 == 0)
		}
		return v
	})
	for _, scale := range []string{"2", "3", "4"} {
		for _, lookahead := range []float64{0, 1} {
			large, calls := counted(Request{Image: input, Task: "upscale noise=0 scale=" + scale, T: lookahead})
			back, below := damaged(large, "upscale scale="+scale), image.Rect(0, 12, 48, 40)
			atLeast(t, "the photo at scale "+scale, pixels.View(back, below), pixels.View(input, below), 55)
			// No image within the range reduces to bars as crisp as these.
			if atLeast(t, "the bars at scale "+scale, back, input, 33); calls != 1 {
				t.Errorf("scale %s took %d calls", scale, calls)
			}
		}
	}
}

func TestInpaintTouchesOnlyTheHoleAndIgnoresWhatWasThere(t *testing.T) {
	clean, hole := testkit.Convert(fur(t), F32), image.Rect(40, 44, 84, 80)
	request := Request{Image: clean, Task: "inpaint steps=4", T: 1, Images: map[string]*Image{"mask": maskOf(clean, inside(hole))}}
	got := restored(request)
	scribbled := edited(clean, 4, F32, func(x, y, c int, v float32) float32 {
		if inside(hole)(x, y) {
			return [...]float32{9, float32(math.NaN()), 0, 0}[c]
		}
		return v
	})
	for _, images := range []map[string]*Image{request.Images, nil} {
		if !identical(restored(Request{Image: scribbled, Task: request.Task, T: 1, Images: images}), edited(got, 4, F32, nil)) {
			t.Errorf("with %d masks, what lay in the hole has an influence, or it stayed transparent", len(images))
		}
	}
	middle := hole.Inset(6)
	if gap := score.ContrastGap(pixels.View(got, middle), pixels.View(clean, middle)); gap > 0.5 {
		t.Errorf("the fill is a smudge: its contrast gap is %.2f", gap)
	}
	pixels.Copy(pixels.View(got, hole), clean, hole.Min.X, hole.Min.Y)
	if !identical(got, clean) {
		t.Error("a known pixel changed")
	}
}

func TestColorizeKeepsLumaAndStopsAtEdges(t *testing.T) {
	disc := func(x, y int) bool { return math.Hypot(float64(x-40), float64(y-48)) < 30 }
	grey := damaged(testkit.Paint(128, 96, 1, U16, func(x, y, _ int) float32 { return 0.35 + 0.25*step(disc(x, y)) }), "denoise noise=2")
	// The red hint is nearer than the blue one to much of what lies outside the disc.
	hints := testkit.Paint(128, 96, 4, U8, func(x, y, c int) float32 {
		return [...]float32{0.3 + 0.6*step(x < 64), 0.4, 0.3 + 0.6*step(x >= 64), step(y/4 == 12 && (x/4 == 10 || x/4 == 30))}[c]
	})
	got := restored(Request{Image: grey, Task: "colorize", T: 0.5, Images: map[string]*Image{"hints": hints}})
	atLeast(t, "the luma", damaged(got, "colorize"), grey, 80)
	for _, p := range []image.Point{{40, 48}, {15, 48}, {65, 48}, {40, 23}, {4, 48}, {76, 48}, {40, 12}, {120, 90}} {
		if redness := testkit.At(got, p.X, p.Y, 0) - testkit.At(got, p.X, p.Y, 2); redness*(2*step(disc(p.X, p.Y))-1) < 0.35 {
			t.Errorf("at %v red less blue is %.2f", p, redness)
		}
	}
}

func TestPhaseRetrievalFindsTheImageOrItsTwin(t *testing.T) {
	clean := testkit.Photo(t, "astronaut", image.Rect(190, 70, 254, 134))
	got := restored(Request{Image: damaged(clean, "phase"), Task: "phase"})
	twin := testkit.Paint(64, 64, 3, U16, func(x, y, c int) float32 { return testkit.At(got, 63-x, 63-y, c) })
	if best := max(score.PSNR(got, clean), score.PSNR(twin, clean)); best < 22 {
		t.Errorf("%.1f dB", best)
	}
}
