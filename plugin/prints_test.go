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

func reported(m *Image, task string) (*Image, Report) {
	var report Report
	return restored(Request{Image: m, Task: task, Report: &report}), report
}

// dusty has light and dark specks, a hair and a hot pixel, each zoom times its usual size.
func dusty(clean *Image, zoom float64) *Image {
	return edited(clean, 3, U8, func(x, y, c int, v float32) float32 {
		u, w := float64(x)/zoom, float64(y)/zoom
		cover := func(distance, radius float64) float32 { return float32(min(max(radius+0.5-distance, 0), 1)) }
		v += (0.97 - v) * cover(math.Hypot(math.Mod(u, 53)-20, math.Mod(w, 47)-15), 2)
		v += (0.03 - v) * cover(math.Hypot(math.Mod(u, 71)-45, math.Mod(w, 61)-40), 1.5)
		v += (0.95 - v) * cover(math.Abs(w-70-9*math.Sin(u/17)), 0.7) * step(u > 10 && u < 90)
		return max(v, step(x == 100 && y == 100 && c == 2))
	})
}

func TestDustIsFilledAndNothingElseChanges(t *testing.T) {
	clean := coffee(t)
	scan := dusty(clean, 1)
	got, report := reported(scan, "dust")
	atLeast(t, report.Line, got, clean, score.PSNR(scan, clean)+6)
	outside := edited(got, 3, U8, func(x, y, c int, v float32) float32 {
		if testkit.At(report.Found, x, y, 0) > 0 {
			return testkit.At(scan, x, y, c)
		}
		return v
	})
	if !identical(outside, scan) {
		t.Error("a pixel outside the mask changed")
	}
	if !identical(restored(Request{Image: scan, Task: "inpaint steps=1", Images: map[string]*Image{"mask": report.Found}}), got) {
		t.Error("inpaint gives another result with the mask that was found")
	}
}

func TestDustIsFoundOnAFineScan(t *testing.T) {
	clean := damaged(restored(Request{Image: fur(t), Task: "upscale scale=4 noise=0"}), "deblur gaussian=3")
	scan := dusty(clean, 5)
	got, report := reported(scan, "dust")
	atLeast(t, report.Line, got, clean, score.PSNR(scan, clean)+6)
}

func TestDustLeavesNoBlotsInASharpenedScan(t *testing.T) {
	sharpened := func(m *Image) *Image {
		soft := damaged(m, "deblur gaussian=1.5")
		return edited(m, 3, U8, func(x, y, c int, v float32) float32 { return min(max(2*v-testkit.At(soft, x, y, c), 0), 1) })
	}
	original := damaged(coffee(t), "deblur gaussian=1")
	clean, scan := sharpened(original), sharpened(dusty(original, 1))
	got, report := reported(scan, "dust")
	atLeast(t, report.Line, got, clean, score.PSNR(scan, clean)+6.3) // Filling only the marks gains 5.8.
}

func TestDustSparesCleanPhotos(t *testing.T) {
	for _, clean := range []*Image{face(t), fur(t)} {
		got, report := reported(clean, "dust")
		atLeast(t, report.Line, got, clean, 42)
	}
}

// screened prints a photo as dots, with an angle in degrees for each channel.
func screened(clean *Image, period float64, angles ...float64) *Image {
	const fine = 4 // points along a pixel's side
	return edited(clean, len(angles), U8, func(x, y, c int, v float32) (paper float32) {
		sin, cos := math.Sincos(angles[c] * math.Pi / 180)
		for i := range fine * fine {
			px, py := float64(x*fine+i%fine)/fine/period, float64(y*fine+i/fine)/fine/period
			a, b := math.Remainder(px*cos+py*sin, 1), math.Remainder(py*cos-px*sin, 1)
			from := 2 * (math.Abs(a) + math.Abs(b)) // the dot's centre, from 0 to 2
			area := from * from / 2
			if from > 1 {
				area = 1 - (2-from)*(2-from)/2
			}
			paper += step(area < float64(v)) / (fine * fine)
		}
		return paper
	})
}

func TestDescreenBeatsAnyGaussianBlur(t *testing.T) {
	colour := damaged(testkit.Photo(t, "astronaut", image.Rect(110, 10, 350, 250)), "deblur gaussian=1.5")
	grey := edited(colour, 1, U8, nil)
	linen := edited(colour, 3, U8, func(x, y, _ int, v float32) float32 {
		return v + 0.04*float32(math.Sin(float64(x)*0.8+float64(y)*0.1)+math.Sin(float64(y)*0.7))
	})
	for _, example := range []struct {
		scan, clean *Image
		words       string
	}{
		{screened(grey, 5, 45), grey, "a halftone with a period of 5"},
		{screened(colour, 4.5, 15, 75, 0), colour, "a halftone with a period of 4.5"},
		{linen, colour, "a regular texture"},
	} {
		best := 0.0
		for _, sigma := range strings.Fields("1 1.3 1.6 1.9 2.2 2.5 3 3.5") {
			best = max(best, score.PSNR(damaged(example.scan, "deblur gaussian="+sigma), example.clean))
		}
		got, report := reported(example.scan, "descreen")
		if atLeast(t, report.Line, got, example.clean, best+2); !strings.Contains(report.Line, example.words) {
			t.Errorf("the report is %q", report.Line)
		}
		atLeast(t, "tiles", tiled(256, Request{Image: example.scan, Task: "descreen"}), got, 45)
	}
}

func TestDescreenLeavesAPhotoAloneAndSaysWhy(t *testing.T) {
	for want, m := range map[string]*Image{"no halftone": coffee(t), "too small": small(t)} {
		if got, report := reported(m, "descreen"); !identical(got, m) || !report.Untouched || !strings.Contains(report.Line, want) {
			t.Errorf("the report is %q", report.Line)
		}
	}
}

func TestColorizeOfALargePhotoKeepsItsLumaAndAgreesWithItsRegions(t *testing.T) {
	photo := testkit.Photo(t, "coffee", image.Rect(0, 100, 550, 164))
	grey := damaged(testkit.Paint(1100, 128, 3, U16, func(x, y, c int) float32 { return testkit.At(photo, x/2, y/2, c) }), "colorize")
	request := Request{Image: grey, Task: "colorize", T: 1}
	whole := restored(request)
	if atLeast(t, "the luma", damaged(whole, "colorize"), grey, 80); pixels.NewSource(whole, nil, false, 1).Channels != 3 {
		t.Error("it is still grey")
	}
	request.Region = image.Rect(501, 33, 640, 90)
	atLeast(t, "a region", restored(request), pixels.View(whole, request.Region), 50)
}

func TestColorizeGuessesSkinFromGreyOrSepiaAndHintsOverrideIt(t *testing.T) {
	clean, cheek := testkit.Photo(t, "astronaut", image.Rect(100, 0, 356, 256)), image.Pt(105, 125)
	redness := func(m *Image) float32 { return testkit.At(m, cheek.X, cheek.Y, 0) - testkit.At(m, cheek.X, cheek.Y, 2) }
	grey := damaged(clean, "colorize")
	guessed := restored(Request{Image: grey, Task: "colorize"})
	if atLeast(t, "the luma", damaged(guessed, "colorize"), grey, 50); redness(guessed) < 0.08 {
		t.Errorf("on the cheek red less blue is %.2f", redness(guessed))
	}
	sepia := edited(grey, 3, U8, func(_, _, c int, v float32) float32 { return v + v*(1-v)*[...]float32{0.3, -0.056, -0.5}[c] })
	atLeast(t, "from sepia", restored(Request{Image: sepia, Task: "colorize"}), guessed, 40)
	hints := testkit.Paint(256, 256, 4, U8, func(x, y, c int) float32 {
		return [...]float32{0.4, 0.7, 0.9, step(math.Hypot(float64(x-cheek.X), float64(y-cheek.Y+8)) < 4)}[c]
	})
	if got := redness(restored(Request{Image: grey, Task: "colorize", Images: map[string]*Image{"hints": hints}})); got > -0.15 {
		t.Errorf("beside a blue hint red less blue is %.2f", got)
	}
}

// seam returns the mean square step across an image's left and top edges when it is tiled, over that one pixel further in.
func seam(m *Image) float64 {
	var sums [2]float64
	for at := range sums {
		for i := range pixels.Colours(m) * min(m.Width, m.Height) {
			n, c := i/pixels.Colours(m), i%pixels.Colours(m)
			across := testkit.At(m, at, n, c) - testkit.At(m, (at+m.Width-1)%m.Width, n, c)
			down := testkit.At(m, n, at, c) - testkit.At(m, n, (at+m.Height-1)%m.Height, c)
			sums[at] += float64(across*across + down*down)
		}
	}
	return sums[0] / sums[1]
}

func TestATextureThatTilesStillTiles(t *testing.T) {
	const side = 64
	texture := testkit.Paint(side, side, 3, U16, func(x, y, c int) float32 {
		u, v := 2*math.Pi*float64(x)/side, 2*math.Pi*float64(y)/side
		return float32(0.5 + 0.2*math.Sin(2*u+v+float64(c)) + 0.15*math.Sin(u-2*v))
	})
	requests := localRequests(texture)
	requests["inpaint"].Images["mask"] = maskOf(texture, func(x, y int) bool { return (x+6)%side < 12 && y > 20 && y < 50 })
	requests["descreen"] = Request{Image: overlaid(texture, func(x, y float64) float64 {
		return 0.04 * (math.Sin(2*math.Pi*(12*x+3*y)/side) + math.Sin(2*math.Pi*(12*y-3*x)/side))
	}), Task: "descreen"}
	requests["auto"] = Request{Image: damaged(texture, "denoise noise=10"), Task: "auto"}
	requests["dust"] = Request{Image: edited(texture, 3, U16, func(x, y, _ int, v float32) float32 {
		return max(v, step((x+2)%side < 4 && y/4 == 8))
	}), Task: "dust"}
	seamless := func(ratio float64) bool { return ratio > 0.6 && ratio < 1.5 }
	for name, request := range requests {
		request.Task += " edges=wrap"
		if ratio := seam(restored(request)); !seamless(ratio) {
			t.Errorf("%s: the step across the seam is %.2f times the next one", name, ratio)
		}
	}
	if ratio := seam(restored(Request{Image: texture, Task: "deblur gaussian=2 noise=3 steps=3 refine=no"})); seamless(ratio) {
		t.Errorf("without wrap the step is %.2f times the next one, so this test shows nothing", ratio)
	}
}
