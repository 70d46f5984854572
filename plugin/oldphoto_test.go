package plugin

import (
	"image"
	"math"
	"slices"
	"strings"
	"testing"

	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/score"
	"flowrestore/internal/picture/testkit"
)

// aged fades a photo, makes it grainy, cracks it and lets dust settle on it.
func aged(clean *Image) *Image {
	faded := damaged(clean, "defade")
	return edited(dusty(damaged(faded, "denoise noise=5"), 1), 3, U8, func(x, y, _ int, v float32) float32 {
		across, down := float64(x), float64(y)
		if math.Abs(down-40-0.6*across-5*math.Sin(across/9)) < 1.3 || math.Abs(across-150+0.3*down+4*math.Sin(down/7)) < 1.1 {
			return 0.96
		}
		return v
	})
}

func sitter(t *testing.T) *Image { return testkit.Photo(t, "astronaut", image.Rect(110, 10, 334, 266)) }

func TestOldPhotoMendsAllThatAPrintNeedsAndSaysSo(t *testing.T) {
	clean := sitter(t)
	var progress []float64
	request := Request{Image: aged(clean), Task: "oldphoto", Report: new(Report), Progress: func(done float64) { progress = append(progress, done) }}
	got := restored(request)
	atLeast(t, "the result", got, clean, score.PSNR(request.Image, clean)+4)
	report := *request.Report
	for _, part := range []string{"filled", "fad", "noise"} {
		if !strings.Contains(report.Line, part) || strings.Contains(report.Line, "oldphoto") {
			t.Errorf("the line is %q, want %q in it", report.Line, part)
		}
	}
	if report.Found == nil || len(report.Steps) != 1 || !slices.IsSorted(progress) {
		t.Errorf("the report is %+v, and progress was %v", report, progress)
	}
	request.Progress, request.Region = nil, image.Rect(100, 90, 160, 140)
	atLeast(t, "a region", restored(request), pixels.View(got, request.Region), 50)
}

func TestInspectAndAutoPointToOldPhoto(t *testing.T) {
	for sign, photo := range map[string]*Image{"cracks or dust": aged(sitter(t)), "fading": damaged(sitter(t), "defade")} {
		request := Request{Image: photo, Task: "auto", Region: image.Rect(0, 0, 8, 8), Report: new(Report)}
		if report := must(Inspect(t.Context(), request)); report.Advice != "oldphoto" || !strings.HasPrefix(report.Line, sign) {
			t.Errorf("inspect says %q, want %s", report.Line, sign)
		}
		if restored(request); !strings.Contains(request.Report.Line, "oldphoto would mend") {
			t.Errorf("auto says %q", request.Report.Line)
		}
	}
}

func TestInspectSeesTheCracksOfALargeScan(t *testing.T) {
	scan := aged(sitter(t))
	large := testkit.Paint(2*scan.Width, 4*scan.Height, 3, U8, func(x, y, c int) float32 { return testkit.At(scan, x/2, y/2%scan.Height, c) })
	if report := must(Inspect(t.Context(), Request{Image: large})); !strings.HasPrefix(report.Line, "cracks") {
		t.Errorf("inspect says %q", report.Line)
	}
}

func TestOldPhotoLeavesAGoodPhotoAndSwitchedOffPartsAlone(t *testing.T) {
	for task, photo := range map[string]*Image{"oldphoto": coffee(t), "oldphoto descreen=no dust=no defade=no clean=no": aged(face(t))} {
		request := Request{Image: photo, Task: task, Report: new(Report)}
		if !identical(restored(request), photo) || !request.Report.Untouched {
			t.Errorf("%s changed it: %s", task, request.Report.Line)
		}
	}
	scan := aged(sitter(t))
	if !identical(restored(Request{Image: scan, Task: "oldphoto defade=no clean=no"}), restored(Request{Image: scan, Task: "dust"})) {
		t.Error("with only dust switched on, it is not dust")
	}
}

func TestOldPhotoColoursAndEnlarges(t *testing.T) {
	grey := damaged(small(t), "colorize")
	got := restored(Request{Image: grey, Task: "oldphoto colorize=yes scale=2 strength=0.9"})
	if got.Width != 96 || got.Channels != 3 || testkit.At(got, 48, 40, 0) < testkit.At(got, 48, 40, 2)+0.02 {
		t.Errorf("got %d pixels across and %d channels, or no colour", got.Width, got.Channels)
	}
}

func TestOldPhotoUndoesASoftnessThatGrainHidesAndInventsNone(t *testing.T) {
	clean := sitter(t)
	all := maskOf(clean, inside(pixels.Bounds(clean))) // Marks that are given vouch for its age, even if all are spared.
	for damage, gain := range map[string]float64{"deblur gaussian=0.75 noise=10": 1, "denoise noise=10": -0.1} {
		scan, _ := testkit.Saved(t, damaged(clean, damage), 92)
		got := restored(Request{Image: scan, Task: "oldphoto defade=no faces=no", Images: map[string]*Image{"marks": all, "spare": all}})
		atLeast(t, damage, got, clean, score.PSNR(restored(Request{Image: scan, Task: "auto faces=no"}), clean)+gain)
	}
}
