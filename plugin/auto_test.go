package plugin

import (
	"image"
	"math"
	"strings"
	"testing"

	"flowrestore/internal/numeric/resample"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/score"
	"flowrestore/internal/picture/testkit"
)

// coffee is a sharp photo with smooth parts, edges and fine texture.
func coffee(t *testing.T) *Image { return testkit.Photo(t, "coffee", image.Rect(160, 10, 400, 218)) }

// spoilt makes a photo soft, noisy and compressed.
func spoilt(t *testing.T, clean *Image) Request {
	saved, tables := testkit.Saved(t, damaged(clean, "deblur gaussian=1.3 noise=6"), 65)
	return Request{Image: saved, Task: "auto", JPEG: tables, Report: new(Report)}
}

func TestAutoUndoesMixedDamageInOneCallAndSaysSo(t *testing.T) {
	clean := coffee(t)
	request := spoilt(t, clean)
	faithful, calls := counted(request)
	atLeast(t, "t=0", faithful, clean, score.PSNR(request.Image, clean)+2.5)
	line := request.Report.Line
	if calls != 1 || request.Report.Untouched || !strings.Contains(line, "a blur of 1") || !strings.Contains(line, "JPEG quality 65") {
		t.Errorf("%d calls, and %q", calls, line)
	}
	request.T = 1
	if before, after := score.ContrastGap(faithful, clean), score.ContrastGap(restored(request), clean); after >= before {
		t.Errorf("t=1 moves the contrast gap from %.3f to %.3f", before, after)
	}
}

func TestAutoFindsAJPEGThatWasResized(t *testing.T) {
	saved, _ := testkit.Saved(t, coffee(t), 15)
	resized := func(m *Image) *Image {
		source, size := pixels.NewSource(m, nil, false, 1), image.Rect(0, 0, 276, 239)
		out := pixels.New(size.Dx(), size.Dy(), 3, U8)
		sizes := resample.Sizes{From: source.Bounds().Max, To: size.Max}
		pixels.Write(out, size.Min, pixels.Patch{Colour: sizes.Window(source.Read(source.Bounds()), size)}, size, false)
		return out
	}
	clean, request := resized(coffee(t)), Request{Image: resized(saved), Task: "auto", Report: new(Report)}
	if atLeast(t, "the result", restored(request), clean, score.PSNR(request.Image, clean)+0.7); !strings.Contains(request.Report.Line, "an earlier JPEG") {
		t.Errorf("the report is %q", request.Report.Line)
	}
}

func TestAutoLeavesGoodPicturesAloneAndSaysWhy(t *testing.T) {
	chart := testkit.Paint(160, 120, 3, U8, func(x, y, c int) float32 { return step((x/13+y/17+c)%3 == 0) })
	for name, m := range map[string]*Image{"a photo": coffee(t), "a chart": chart, "one pixel": pixels.New(1, 1, 3, U8)} {
		var report Report
		if !identical(restored(Request{Image: m, Task: "auto", T: 1, Report: &report}), m) || !report.Untouched || !strings.HasPrefix(report.Line, "left alone: no ") {
			t.Errorf("%s: %+v", name, report)
		}
	}
}

func TestAutoAgreesInTilesAndRegions(t *testing.T) {
	request := spoilt(t, coffee(t))
	request.T = 1
	whole := restored(request)
	atLeast(t, "tiles", tiled(160, request), whole, 50)
	request.Region = image.Rect(101, 67, 140, 99)
	atLeast(t, "a region", restored(request), pixels.View(whole, request.Region), 50)
}

func TestInspectNamesTheTaskThatWouldHelp(t *testing.T) {
	clean := coffee(t)
	saved, _ := testkit.Saved(t, clean, 30)
	for advice, example := range map[string]struct {
		image *Image
		name  string
		value float64
	}{
		"": {clean, "noise", 0}, "denoise": {damaged(clean, "denoise noise=14"), "noise", 14},
		"dejpeg": {saved, "quality", 30}, "auto": {spoilt(t, clean).Image, "blur", 1.3},
	} {
		report := must(Inspect(t.Context(), Request{Image: example.image}))
		if got, known := report.Measured[example.name]; report.Advice != advice || !known || math.Abs(got-example.value) > 0.25*example.value {
			t.Errorf("want %q and %s %g, got %+v", advice, example.name, example.value, report)
		}
	}
}
