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
	"flowrestore/internal/task"
)

func TestUpscaleUndoesDamageUnlessNoiseIsZero(t *testing.T) {
	clean := testkit.Photo(t, "coffee", image.Rect(80, 0, 464, 384))
	for _, scale := range []string{"2", "3", "4"} {
		saved, tables := testkit.Saved(t, damaged(clean, "upscale noise=5 scale="+scale), 60)
		request := Request{Image: saved, Task: "upscale scale=" + scale, JPEG: tables, Report: new(Report)}
		got := restored(request)
		if !strings.Contains(request.Report.Line, "enlarged to 384x384, and removed") {
			t.Errorf("the report is %q", request.Report.Line)
		}
		request.Task += " noise=0"
		atLeast(t, "scale "+scale, got, clean, score.PSNR(restored(request), clean)+1)
	}
}

func TestUpscaleGivesAnyLargerSize(t *testing.T) {
	photo := edited(small(t), 4, U16, nil)
	for size, want := range map[string]image.Point{
		"width=49": {49, 41}, "height=100": {120, 100}, "scale=4": {192, 160}, "scale=5": {240, 200}, "scale=8": {384, 320}, "width=500": {500, 417},
	} {
		request := Request{Image: photo, Task: "upscale " + size, T: 1, Images: map[string]*Image{"lookahead-map": maskOf(photo, func(x, _ int) bool { return x > 9 })}}
		whole := restored(request)
		if got := pixels.Bounds(whole).Max; got != want || testkit.At(whole, want.X-1, want.Y-1, 3) != 1 {
			t.Fatalf("%s gives %v, or is not opaque", size, got)
		}
		atLeast(t, size+" against plain enlarging", whole, testkit.Convert(must(task.New(request)).Original(pixels.Bounds(whole)), U16), 27)
		request.Region = image.Rectangle{want.Sub(image.Pt(23, 17)), want}
		atLeast(t, size+" of a region", restored(request), pixels.View(whole, request.Region), 48)
	}
}

func TestLineArtComesOutCrispWithoutHalos(t *testing.T) {
	const ink, paper = 0.15, 0.85
	clean := testkit.Paint(256, 256, 3, U8, func(x, y, _ int) float32 {
		distance := math.Abs(math.Mod(math.Hypot(float64(x-100), float64(y-120)), 40) - 20)
		return ink + (paper-ink)*float32(min(max(distance-4.5, 0), 1))
	})
	for _, scale := range []string{"2", "4"} {
		request := Request{Image: damaged(clean, "upscale scale="+scale), Task: "upscale scale=" + scale, T: 0.5}
		got, plain := restored(request), testkit.Convert(must(task.New(request)).Original(pixels.Bounds(clean)), U8)
		atLeast(t, "scale "+scale, got, clean, score.PSNR(plain, clean)+4)
		halo := 0
		for _, v := range got.Pix {
			halo += int(step(float32(v)/255 > paper+0.04))
		}
		if halo > len(got.Pix)/200 {
			t.Errorf("at scale %s, %d samples are brighter than the paper", scale, halo)
		}
	}
}

func TestUpscaleDoesNotBringOutGrainThatIsTooFaintToReport(t *testing.T) {
	small := damaged(testkit.Photo(t, "astronaut", image.Rect(100, 0, 400, 300)), "upscale scale=2")
	rng, field := rand.New(rand.NewPCG(1, 2)), make([]float32, small.Width*small.Height)
	for i := range field {
		field[i] = float32(rng.NormFloat64() * 1.5 / 255)
	}
	grainy := edited(small, 3, small.Sample, func(x, y, _ int, v float32) float32 { return v + field[y*small.Width+x] })
	wanted := restored(Request{Image: small, Task: "upscale noise=0"})
	plain := restored(Request{Image: grainy, Task: "upscale noise=0"})
	atLeast(t, "told nothing", restored(Request{Image: grainy, Task: "upscale"}), wanted, score.PSNR(plain, wanted)+1)
}

func TestARegionAgreesWithTheWholeWhenNoiseGoesBeforeEnlarging(t *testing.T) {
	clean := testkit.Convert(testkit.Photo(t, "astronaut", image.Rect(150, 30, 310, 190)), U16)
	for task, noise := range map[string]string{"upscale": "1.5", "upscale noise=25": "25"} {
		request := Request{Image: damaged(clean, "denoise noise="+noise), Task: task + " faces=no"}
		whole := restored(request)
		request.Region = image.Rect(150, 150, 170, 170)
		atLeast(t, task, restored(request), pixels.View(whole, request.Region), 52)
	}
}
