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

// astronaut has eyes 44 pixels apart. Its head, and the middle of that, lie in these parts.
func astronaut(t *testing.T) *Image {
	return testkit.Photo(t, "astronaut", image.Rect(96, 8, 384, 232))
}

var head, features = image.Rect(45, 25, 215, 195), image.Rect(95, 78, 165, 155)

// blurredFace is grainy too.
func blurredFace(t *testing.T) *Image { return damaged(astronaut(t), "deblur gaussian=2 noise=5") }

// facesIn returns the result, and how many faces its report counts.
func facesIn(request Request) (*Image, float64) {
	request.Report = new(Report)
	return restored(request), request.Report.Measured["faces"]
}

func withoutFaces(request Request) *Image {
	request.Task += " faces=no"
	return restored(request)
}

// faceRequests has one for each way in which faces are restored.
func faceRequests(t *testing.T) map[string]Request {
	hole := maskOf(astronaut(t), func(x, y int) bool { return math.Hypot(float64(x-151), float64(y-94)) < 11 })
	return map[string]Request{
		"auto":     {Image: blurredFace(t), Task: "auto"},
		"oldphoto": {Image: blurredFace(t), Task: "oldphoto dust=no defade=no"},
		"upscale":  {Image: damaged(damaged(astronaut(t), "upscale scale=4"), "dejpeg quality=75"), Task: "upscale scale=4"},
		"inpaint":  {Image: astronaut(t), Task: "inpaint", Images: map[string]*Image{"mask": hole}},
		"dust":     {Image: astronaut(t), Task: "dust amount=0", Images: map[string]*Image{"marks": hole}},
	}
}

func TestAFaceComesOutNearerTheTruthAndNothingElseChanges(t *testing.T) {
	truth := pixels.View(astronaut(t), features)
	for name, request := range faceRequests(t) {
		request.T = 1
		with, count := facesIn(request)
		without := withoutFaces(request)
		if count != 1 {
			t.Errorf("%s restored %g faces", name, count)
		}
		atLeast(t, name, pixels.View(with, features), truth, score.PSNR(pixels.View(without, features), truth)+0.2)
		pixels.Copy(pixels.View(with, head), without, head.Min.X, head.Min.Y)
		if !identical(with, without) {
			t.Errorf("%s changed more than the head", name)
		}
	}
}

func TestTilesRegionsAndPreviewsOfAFaceAgreeWithTheWhole(t *testing.T) {
	requests := faceRequests(t)
	requests["sharp"] = Request{Image: damaged(astronaut(t), "denoise noise=5"), Task: "auto"}
	requests["only small"] = Request{Image: damaged(astronaut(t), "upscale scale=4"), Task: "upscale scale=4"}
	for name, request := range requests {
		request.T = 0.8
		whole := restored(request)
		atLeast(t, name+" in tiles", tiled(144, request), whole, 50)
		request.Region = image.Rect(141, 85, 200, 130)
		atLeast(t, name+" of a region", restored(request), pixels.View(whole, request.Region), 50)
		p := (*Engine)(nil).NewPreview()
		must(0, p.Request(request))
		must(settled(t, p))
		atLeast(t, name+" in a preview", drawn(p, request, ViewResult), pixels.View(whole, request.Region), 50)
		p.Close()
	}
}

func TestARestoredFaceAgreesWithThePhotoOnceReducedAgain(t *testing.T) {
	small := damaged(astronaut(t), "upscale scale=4")
	large, count := facesIn(Request{Image: small, Task: "upscale scale=4", T: 1})
	if count != 1 {
		t.Fatalf("restored %g faces", count)
	}
	part := image.Rectangle{features.Min.Div(4), features.Max.Div(4)}
	atLeast(t, "reduced again", pixels.View(damaged(large, "upscale scale=4"), part), pixels.View(small, part), 42)
}

func TestASparedFaceIsRestoredLikeTheRest(t *testing.T) {
	for name, request := range faceRequests(t) {
		scale := astronaut(t).Width / request.Image.Width
		nose := func(x, y int) bool { return image.Pt(x*scale, y*scale).In(image.Rect(115, 108, 145, 130)) }
		if request.T = 1; request.Images == nil {
			request.Images = map[string]*Image{}
		}
		request.Images["spare"] = maskOf(request.Image, nose)
		if spared, count := facesIn(request); count != 0 || !identical(spared, withoutFaces(request)) {
			t.Errorf("%s restored %g faces under spare", name, count)
		}
		request.Images["spare"] = maskOf(request.Image, func(x, _ int) bool { return x < 8 })
		if _, count := facesIn(request); count != 1 {
			t.Errorf("%s restored %g faces beside spare", name, count)
		}
	}
}

func TestAFaceThatOneStepSparesIsSparedByTheLaterOnes(t *testing.T) {
	photo := blurredFace(t)
	spare := map[string]*Image{"spare": maskOf(photo, inside(features))}
	for _, task := range []string{"dust then auto", "upscale noise=0 then auto"} {
		_, all := facesIn(Request{Image: photo, Task: task})
		if _, left := facesIn(Request{Image: photo, Task: task, Images: spare}); all != 1 || left != 0 {
			t.Errorf("%s restores %g faces, and %g with spare", task, all, left)
		}
	}
}

func TestFacesAreLeftOutWhenTheNoiseOrTheModelIsNamed(t *testing.T) {
	small := faceRequests(t)["upscale"].Image
	model := " model=" + testkit.Built("../internal/network/weights/prior.onnx")
	for words, want := range map[string]float64{" noise=2": 0, model: 0, " noise=2 faces=auto": 1, model + " faces=auto": 1} {
		if _, count := facesIn(Request{Image: small, Task: "upscale" + words}); count != want {
			t.Errorf("upscale%s restored %g faces, want %g", words, count, want)
		}
	}
}

func TestASharpFaceIsLeftAloneAndItsGrainDoesNotBecomeTexture(t *testing.T) {
	if result, count := facesIn(Request{Image: astronaut(t), Task: "auto", T: 1}); count != 0 || !identical(result, astronaut(t)) {
		t.Errorf("a good portrait was changed, with %g faces", count)
	}
	request := Request{Image: damaged(astronaut(t), "denoise noise=5"), Task: "upscale"}
	cheek := image.Rect(200, 226, 226, 252)
	faithful := pixels.View(withoutFaces(request), cheek)
	request.T = 1
	atLeast(t, "the cheek", pixels.View(restored(request), cheek), faithful, score.PSNR(pixels.View(withoutFaces(request), cheek), faithful)+4)
}

func TestAFaceIsRestoredInABlurTooWideForTheRest(t *testing.T) {
	small := damaged(astronaut(t), "upscale scale=4")
	var report Report
	photo := enlargedSmoothly(small, 12)
	result := restored(Request{Image: photo, Task: "auto", Report: &report})
	if report.Untouched || !strings.Contains(report.Line, "restored 1 face") {
		t.Fatal(report.Line)
	}
	truth, part := pixels.View(astronaut(t), features), func(m *Image) *Image { return pixels.View(damaged(m, "upscale scale=3"), features) }
	atLeast(t, "the face", part(result), truth, score.PSNR(part(photo), truth)+0.5)
}

func TestOnlyAFaceThatIsMostlyLostDrawsAWarning(t *testing.T) {
	for blur, want := range map[string]int{"1": 0, "3": 1} {
		var report Report
		restored(Request{Image: damaged(damaged(astronaut(t), "deblur gaussian="+blur), "upscale scale=2"), Task: "upscale", Report: &report})
		if report.Measured["faces"] != 1 || len(report.Warnings) != want {
			t.Errorf("a blur of %s: %s; %q", blur, report.Line, report.Warnings)
		}
	}
}

func enlargedSmoothly(m *Image, scale int) *Image {
	planes := resample.Enlarge(pixels.NewSource(m, nil, false, 1).Read(pixels.Bounds(m)), scale)
	large := pixels.New(m.Width*scale, m.Height*scale, m.Channels, m.Sample)
	pixels.Write(large, image.Point{}, pixels.Patch{Colour: planes}, planes.Rect, false)
	return large
}

func TestAGreyFaceWithAlphaStaysSo(t *testing.T) {
	request := Request{Image: edited(faceRequests(t)["upscale"].Image, 2, U16, nil), Task: "upscale scale=4", T: 1}
	result, count := facesIn(request)
	if count != 1 || result.Channels != 2 || result.Sample != U16 {
		t.Fatalf("restored %g faces, into %d channels", count, result.Channels)
	}
	truth := pixels.View(edited(astronaut(t), 2, U16, nil), features)
	atLeast(t, "the face", pixels.View(result, features), truth, score.PSNR(pixels.View(withoutFaces(request), features), truth)+0.2)
}
