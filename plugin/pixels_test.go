package plugin

import (
	"image"
	"math"
	"slices"
	"testing"

	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
	"flowrestore/internal/picture/score"
	"flowrestore/internal/picture/testkit"
)

func small(t *testing.T) *Image { return testkit.Photo(t, "astronaut", image.Rect(190, 80, 238, 120)) }

func TestEveryFormatAndStrideGivesTheSameResult(t *testing.T) {
	noisy := damaged(small(t), "denoise noise=20")
	for channels := 1; channels <= 4; channels++ {
		want := restored(Request{Image: edited(noisy, (channels-1)|1, F32, nil), Task: "denoise noise=20"})
		want = testkit.Convert(want, U16)
		for _, sample := range []Sample{U8, U16, F32} {
			packed := edited(noisy, channels, sample, func(x, _, c int, v float32) float32 {
				if channels%2 == 0 && c == channels-1 {
					return float32(x+1) / 51
				}
				return v
			})
			strided := *packed
			strided.Stride = len(pixels.Row(packed, 0)) + 3 // so that rows are not even aligned
			strided.Pix = slices.Repeat([]byte{0xff}, strided.Stride*strided.Height)
			pixels.Copy(&strided, packed, 0, 0)
			got := restored(Request{Image: &strided, Task: "denoise noise=20"})
			atLeast(t, "the colours", testkit.Convert(got, U16), want, 50)
			for x := 0; x < got.Width && pixels.HasAlpha(got); x++ {
				if testkit.At(got, x, 5, channels-1) != testkit.At(packed, x, 5, channels-1) {
					t.Fatalf("%d channels of sample %d: alpha changed", channels, sample)
				}
			}
		}
	}
}

func TestTinyAndThinImages(t *testing.T) {
	for _, size := range []image.Point{{1, 1}, {2, 3}, {40, 1}, {1, 17}, {17, 15}} {
		flat := testkit.Paint(size.X, size.Y, 3, U8, func(_, _, c int) float32 { return 0.3 + 0.2*float32(c) })
		requests := localRequests(flat)
		for _, task := range []string{"auto", "denoise", "deblur", "dejpeg", "upscale scale=3", "upscale scale=4", "upscale scale=7"} {
			requests["auto "+task] = Request{Image: flat, Task: task}
		}
		delete(requests, "colorize")
		for name, request := range requests {
			if got := testkit.At(restored(request), 0, 0, 2); math.Abs(float64(got)-0.7) > 0.05 {
				t.Errorf("%s of %v turned 0.7 into %g", name, size, got)
			}
		}
		if got := restored(Request{Image: edited(flat, 2, U16, nil), Task: "colorize"}); got.Channels != 4 || got.Width != size.X {
			t.Errorf("colorize of %v gave %d channels", size, got.Channels)
		}
	}
}

func TestSixteenBitsKeepTheirPrecision(t *testing.T) {
	// The whole ramp spans four 8-bit steps.
	ramp := testkit.Paint(64, 48, 3, U16, func(x, _, c int) float32 { return 0.4 + 0.1*float32(c) + float32(x)/64*4/255 })
	for _, task := range []string{"denoise noise=1", "deblur gaussian=1 noise=0.5", "upscale"} {
		got, levels := restored(Request{Image: ramp, Task: task}), map[float32]bool{}
		for x := range got.Width {
			levels[testkit.At(got, x, 20, 1)] = true
		}
		if len(levels) < 48 {
			t.Errorf("%s left %d levels of 64", task, len(levels))
		}
	}
}

func TestFloatsBeyondTheRangeAreNotClipped(t *testing.T) {
	levels := []float32{-0.3, 0.5, 1.4, 40}
	m := testkit.Paint(128, 32, 3, F32, func(x, _, _ int) float32 { return levels[x/32] })
	for _, linear := range []bool{false, true} {
		for _, task := range []string{"denoise noise=4", "deblur gaussian=0.8 noise=2", "upscale"} {
			got := restored(Request{Image: m, Task: task, Linear: linear})
			for i, want := range levels {
				if v := testkit.At(got, (2*i+1)*got.Width/8, got.Height/2, 0); math.Abs(float64(v/want-1)) > 0.1 {
					t.Errorf("%s, linear %v: %g became %g", task, linear, want, v)
				}
			}
		}
	}
}

func TestLinearPixelsAreRestoredAsTheirEncodedTwins(t *testing.T) {
	decode := func(_, _, _ int, v float32) float32 {
		if v = max(v, 0); v < 0.04045 {
			return v / 12.92
		}
		return float32(math.Pow((float64(v)+0.055)/1.055, 2.4))
	}
	noisy := testkit.Convert(damaged(small(t), "denoise noise=15"), F32)
	want := edited(restored(Request{Image: noisy, Task: "denoise noise=15"}), 3, F32, decode)
	atLeast(t, "linear", restored(Request{Image: edited(noisy, 3, F32, decode), Task: "denoise noise=15", Linear: true}), want, 52)
}

func TestOneBadFloatDoesNotSpread(t *testing.T) {
	clean := testkit.Convert(small(t), F32)
	bad := map[image.Point]float64{{10, 10}: math.NaN(), {30, 20}: math.Inf(1), {0, 39}: math.Inf(-1)}
	spoilt := edited(clean, 3, F32, func(x, y, c int, v float32) float32 {
		if value, ok := bad[image.Pt(x, y)]; ok && c == 1 {
			return float32(value)
		}
		return v
	})
	for name, request := range localRequests(clean) {
		want := restored(request)
		request = localRequests(spoilt)[name]
		request.Report = new(Report)
		got, count := restored(request), 0
		// Only the bad pixels themselves may stay as they were.
		edited(got, 3, F32, func(_, _, _ int, v float32) float32 {
			count += int(step(v-v != 0))
			return v
		})
		if (name == "inpaint" || name == "dust" || request.Report.Untouched) && count == len(bad) {
			continue
		}
		if count > 0 {
			t.Errorf("%s: %d samples are not finite", name, count)
		}
		if name == "colorize" { // Its guess rests on the whole photo, of which a pixel here is a large part.
			atLeast(t, name, got, want, 35)
			continue
		}
		atLeast(t, name, got, want, 39)
		away := raster.Enlarge(image.Rect(10, 28, 48, 40), got.Width/clean.Width)
		atLeast(t, name+" eight pixels away", pixels.View(got, away), pixels.View(want, away), 45)
	}
}

func TestColourUnderTransparencyDoesNotBleed(t *testing.T) {
	hidden := image.Rect(0, 10, 20, 30)
	hiding := func(colour float32) *Image {
		return edited(small(t), 4, U8, func(x, y, c int, v float32) float32 {
			if inside(hidden)(x, y) {
				return [...]float32{colour, 1 - colour, colour, 0}[c]
			}
			return v
		})
	}
	green := localRequests(hiding(0))
	for name, request := range localRequests(hiding(1)) {
		a, b := restored(request), restored(green[name])
		scale := a.Width / 48
		if !math.IsInf(score.PSNR(a, b), 1) { // which leaves out transparent pixels
			t.Errorf("%s: the hidden colour shows", name)
		}
		if testkit.At(a, 5*scale, 20*scale, 3) != 0 || testkit.At(a, 40*scale, 20*scale, 3) != 1 {
			t.Errorf("%s changed alpha", name)
		}
		if scale == 1 && testkit.At(a, 5, 20, 0) != 1 {
			t.Errorf("%s changed a hidden colour", name)
		}
	}
}

func TestGreyStoredAsRGBStaysGrey(t *testing.T) {
	grey := edited(damaged(edited(small(t), 1, U8, nil), "denoise noise=10"), 3, U16, nil)
	for name, request := range localRequests(grey) {
		request.T = 1
		if got := restored(request); name != "colorize" && pixels.NewSource(got, nil, false, 1).Channels != 1 {
			t.Errorf("%s added colour", name)
		}
	}
}
