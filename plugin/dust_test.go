package plugin

import (
	"image"
	"testing"

	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/testkit"
)

func TestDustMendsMarksAndLeavesWhatIsSpared(t *testing.T) {
	scan := dusty(testkit.Photo(t, "coffee", image.Rect(0, 0, 96, 96)), 1)
	maskOf := func(r image.Rectangle) *Image {
		return testkit.Paint(96, 96, 1, U8, func(x, y, _ int) float32 { return step(image.Pt(x, y).In(r)) })
	}
	stain, spared := image.Rect(34, 84, 48, 90), image.Rect(0, 0, 40, 96)
	var report Report
	got := restored(Request{Image: scan, Task: "dust", Report: &report, Images: map[string]*Image{"marks": maskOf(stain), "spare": maskOf(spared)}})
	if !identical(pixels.View(got, spared), pixels.View(scan, spared)) || identical(pixels.View(got, stain), pixels.View(scan, stain)) {
		t.Error("what was spared changed, or what was marked did not")
	}
	for at, want := range map[image.Point]float32{{44, 86}: 1, {36, 86}: 0, {73, 15}: 1, {20, 15}: 0} {
		if testkit.At(report.Found, at.X, at.Y, 0) != want {
			t.Errorf("the mask at %v is not %g", at, want)
		}
	}
}
