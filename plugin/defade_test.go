package plugin

import (
	"image"
	"strings"
	"testing"

	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/testkit"
)

func portrait(t *testing.T) *Image {
	return testkit.Photo(t, "astronaut", image.Rect(60, 20, 380, 340))
}

func isGrey(m *Image) bool { return pixels.NewSource(m, nil, false, 1).Channels == 1 }

func TestDefadeRestoresAFadedPrintInAnyTiles(t *testing.T) {
	request := Request{Image: damaged(portrait(t), "defade"), Task: "defade"}
	whole := restored(request)
	atLeast(t, "the print", whole, portrait(t), 27)
	if !identical(tiled(96, request), whole) {
		t.Error("tiles differ from the whole")
	}
	request.Region = image.Rect(200, 30, 231, 57)
	if !identical(restored(request), pixels.View(whole, request.Region)) {
		t.Error("a region differs from the whole")
	}
	if _, report := reported(whole, "defade"); !report.Untouched {
		t.Errorf("a second time, it %s", report.Line)
	}
}

func TestDefadeLeavesAGoodPhotoAloneAndSaysWhy(t *testing.T) {
	if got, report := reported(portrait(t), "defade"); !identical(got, portrait(t)) || !strings.Contains(report.Line, "does not look faded") {
		t.Errorf("%+v", report)
	}
}

func TestDefadeWarnsWhenItMakesColoursGrey(t *testing.T) {
	if got, report := reported(portrait(t), "defade tone=neutral"); !isGrey(got) || len(report.Warnings) != 1 {
		t.Errorf("%+v", report)
	}
}

func TestASepiaPrintIsGreyOnlyIfAsked(t *testing.T) {
	grey := edited(damaged(portrait(t), "colorize"), 3, U8, nil)
	sound := edited(grey, 3, U8, func(_, _, c int, v float32) float32 { return v + 0.3*float32(1-c)*v*(1-v) })
	for name, sepia := range map[string]*Image{"sound": sound, "faded": edited(sound, 3, U8, func(_, _, c int, v float32) float32 {
		return 0.36 - 0.05*float32(c) + 0.5*v
	})} {
		kept, neutral := restored(Request{Image: sepia, Task: "defade"}), restored(Request{Image: sepia, Task: "defade tone=neutral"})
		if isGrey(kept) || !isGrey(neutral) {
			t.Errorf("%s: grey by default is %v, and when asked is %v", name, isGrey(kept), isGrey(neutral))
		}
		atLeast(t, name, neutral, grey, 26)
	}
}

func TestDefadeKeepsAlphaAndSixteenBitsApart(t *testing.T) {
	faded := edited(damaged(portrait(t), "defade"), 4, U16, func(x, y, c int, v float32) float32 {
		switch {
		case c == 3:
			return step(x > 20)
		case y == 100:
			return 0.6 + float32(x)/65535
		}
		return v
	})
	got := restored(Request{Image: faded, Task: "defade"})
	if testkit.At(got, 5, 5, 3) != 0 || testkit.At(got, 30, 5, 3) != 1 {
		t.Error("alpha changed")
	}
	for x := 30; x < 300; x++ {
		if rise := 65535 * (testkit.At(got, x+2, 100, 0) - testkit.At(got, x, 100, 0)); rise < 0.5 || rise > 8 {
			t.Fatalf("a ramp that rose by 2 steps rises by %g at %d", rise, x)
		}
	}
}
