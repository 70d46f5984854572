package plugin

import (
	"context"
	"errors"
	"image"
	"slices"
	"sync"
	"testing"

	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/score"
	"flowrestore/internal/picture/testkit"
	"flowrestore/internal/task"
)

func tiled(side int, request Request) *Image {
	defer func(usual int) { task.WindowSide = usual }(task.WindowSide)
	task.WindowSide = side
	return restored(request)
}

func TestTilesAndRegionsAgreeWithTheWholeImage(t *testing.T) {
	photo := testkit.Convert(damaged(testkit.Photo(t, "coffee", image.Rect(90, 100, 347, 197)), "denoise noise=5"), U16)
	gradient := testkit.Paint(67, 259, 3, U16, func(x, y, c int) float32 { return 0.2 + float32(x*c+y)/700 })
	for _, example := range []struct {
		image *Image
		t     float64
	}{{photo, 0}, {photo, 1}, {gradient, 0.6}} {
		for name, request := range localRequests(example.image) {
			request.T, request.Report = example.t, new(Report)
			whole := restored(request)
			if request.Report.Untouched {
				t.Errorf("%s was %s", name, request.Report.Line)
			}
			atLeast(t, name+" in tiles", tiled(192*whole.Width/example.image.Width, request), whole, 50)
			request.Region = image.Rect(0, 0, 31, 27).Add(image.Pt(whole.Width/3+1, whole.Height/2+1))
			atLeast(t, name+" of a region", restored(request), pixels.View(whole, request.Region), 50)
		}
	}
}

func TestSeedDecidesTheResultAndThreadsDoNot(t *testing.T) {
	engine := must(OpenEngine(EngineOptions{Device: "cpu", Threads: 3}))
	defer engine.Close()
	request := Request{Image: face(t), Task: "upscale steps=2 seed=5", T: 1}
	three := must(engine.Restore(context.Background(), request))
	request.Task += " threads=1"
	if !identical(restored(request), three) {
		t.Error("one thread and three differ")
	}
	if request.Task = "upscale steps=2 seed=6"; identical(restored(request), three) {
		t.Error("another seed gives the same detail")
	}
}

func TestTilesSideBySideEqualTilesInTurn(t *testing.T) {
	for name, request := range localRequests(testkit.Photo(t, "coffee", image.Rect(90, 100, 347, 160))) {
		request.T = 1
		task, side := request.Task, 160*must(OutputShape(request)).Width/request.Image.Width
		request.Task = task + " threads=1"
		inTurn := tiled(side, request)
		for _, threads := range []string{"2", "3"} {
			if request.Task = task + " threads=" + threads; !identical(tiled(side, request), inTurn) {
				t.Errorf("%s differs with %s threads", name, threads)
			}
		}
	}
}

func TestLookaheadMapSetsTAtEachPixel(t *testing.T) {
	noisy := damaged(fur(t), "denoise noise=25")
	left, right := image.Rect(0, 0, 64, 128), image.Rect(64, 0, 128, 128)
	request := Request{Image: noisy, Task: "denoise noise=25"}
	faithful := restored(request)
	request.T = 1
	detailed := restored(request)
	request.Images = map[string]*Image{"lookahead-map": maskOf(noisy, inside(right))}
	mapped := restored(request)
	if identical(faithful, detailed) || !identical(pixels.View(mapped, left), pixels.View(faithful, left)) {
		t.Error("black in the map is not the faithful result")
	}
	atLeast(t, "white in the map", pixels.View(mapped, right), pixels.View(detailed, right), 70)
}

func TestProgressRisesAndCancelStopsAtAnyPoint(t *testing.T) {
	request := Request{Image: small(t), Task: "deblur gaussian=1 steps=4"}
	var reports []float64
	request.Progress = func(done float64) { reports = append(reports, done) }
	restored(request)
	if !slices.IsSorted(reports) || len(reports) < 5 || reports[0] != 0 || reports[len(reports)-1] != 1 {
		t.Fatalf("progress was %v", reports)
	}
	for _, at := range []float64{0, 0.4, 1} {
		ctx, cancel := context.WithCancel(context.Background())
		late := 0
		request.Image = small(t)
		request.Progress = func(done float64) {
			if late += int(step(ctx.Err() != nil)); done >= at {
				cancel()
			}
		}
		err := (*Engine)(nil).RestoreInto(ctx, request.Image, request)
		if !errors.Is(err, context.Canceled) || late > 0 || !identical(request.Image, small(t)) {
			t.Errorf("cancelling at %g gave %v after %d more steps, or harmed the image", at, err, late)
		}
		cancel()
	}
}

func TestInPlace(t *testing.T) {
	defer func(usual int) { task.WindowSide = usual }(task.WindowSide)
	task.WindowSide = 128
	request := Request{Image: damaged(fur(t), "denoise noise=20"), Task: "denoise noise=20"}
	want := restored(request)
	if err := (*Engine)(nil).RestoreInto(context.Background(), request.Image, request); err != nil || !identical(request.Image, want) {
		t.Errorf("got %v and %.1f dB", err, score.PSNR(request.Image, want))
	}
}

func TestConcurrentCallsAndClosingUnderThem(t *testing.T) {
	engine, request := must(OpenEngine(EngineOptions{})), Request{Image: small(t), Task: "denoise noise=9 steps=4"}
	want := restored(request)
	var started, ended sync.WaitGroup
	for range 4 {
		started.Add(1)
		own, once := request, sync.OnceFunc(started.Done)
		own.Progress = func(float64) { once() }
		ended.Go(func() {
			defer once()
			if got, err := engine.Restore(context.Background(), own); err != nil || !identical(got, want) {
				t.Errorf("a concurrent call differs: %v", err)
			}
		})
	}
	started.Wait()
	engine.Close()
	ended.Wait()
	if _, err := engine.Restore(context.Background(), request); !errors.Is(err, ErrArgument) {
		t.Errorf("a closed engine gave %v", err)
	}
}
