package plugin

import (
	"fmt"
	"image"
	"math"
	"strings"
	"testing"

	"flowrestore/internal/numeric/kernel"
	"flowrestore/internal/numeric/resample"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
	"flowrestore/internal/picture/score"
	"flowrestore/internal/picture/testkit"
)

// plus adds noise, which is given on the 0-255 scale and may have one channel.
func plus(m *Image, noise *raster.Planes) *Image {
	return edited(m, m.Channels, m.Sample, func(x, y, c int, v float32) float32 { return v + noise.At(c%noise.Channels, x, y)/255 })
}

func withDeviation(noise *raster.Planes, deviation float64) *raster.Planes {
	return noise.Scale(float32(deviation / math.Sqrt(testkit.Dot(noise, noise)/float64(len(noise.Pix)))))
}

func denoised(m *Image) *Image { return restored(Request{Image: m, Task: "denoise"}) }

func TestMarginsAndBarsDoNotHideTheNoise(t *testing.T) {
	clean := coffee(t)
	noisy, all := damaged(clean, "denoise noise=15"), pixels.Bounds(clean)
	alone, faint := denoised(noisy), raster.New(all, 3, 1).AddNoise(1.5/255, 3, 0)
	for name, frame := range map[string]struct {
		picture image.Rectangle
		level   float32
	}{"paper": {all.Inset(24), 235. / 255}, "bars": {image.Rect(0, 40, all.Dx(), all.Dy()-40), 16. / 255}} {
		got := denoised(edited(noisy, 3, U8, func(x, y, c int, v float32) float32 {
			if inside(frame.picture)(x, y) {
				return v
			}
			return frame.level + faint.At(c, x, y)
		}))
		inner := frame.picture.Inset(4)
		truth := pixels.View(clean, inner)
		atLeast(t, name, pixels.View(got, inner), truth, score.PSNR(pixels.View(alone, inner), truth)-0.3)
	}
}

func TestASceneLitInOneColour(t *testing.T) {
	clean := edited(coffee(t), 3, U8, func(_, _, c int, v float32) float32 { return v * [...]float32{1, 0.05, 0}[c] })
	noisy := damaged(clean, "denoise noise=15")
	atLeast(t, "the result", denoised(noisy), clean, score.PSNR(noisy, clean)+8)
}

func TestFilmGrain(t *testing.T) {
	clean := edited(coffee(t), 1, U8, nil)
	grain := raster.New(pixels.Bounds(clean), 1, 1).AddNoise(1, 1, 0).Smooth(20./64, 15./64, 6./64, 1./64) // by 1.2 pixels
	scan := plus(clean, withDeviation(grain, 12))
	for _, task := range []string{"denoise", "denoise noise=12", "auto"} {
		atLeast(t, task, restored(Request{Image: scan, Task: task}), clean, score.PSNR(scan, clean)+3.5)
	}
}

func TestGrainCoarserThanTheNetworkSees(t *testing.T) {
	clean := testkit.Photo(t, "coffee", image.Rect(80, 0, 464, 384))
	for _, size := range []int{4, 8} {
		grain := resample.Enlarge(raster.New(raster.Reduce(pixels.Bounds(clean), size), 3, 1).AddNoise(20, 1, 0), size)
		scan := plus(clean, grain.AddNoise(5, 1, 1))
		request := Request{Image: scan, Task: "denoise"}
		whole := restored(request)
		atLeast(t, "the result", whole, clean, score.PSNR(scan, clean)+4)
		request.Region = image.Rect(300, 20, 340, 50)
		atLeast(t, "a region", restored(request), pixels.View(whole, request.Region), 45)
	}
}

func TestADimFrameIsRestoredAsWellAsABrightOne(t *testing.T) {
	clean := coffee(t)
	noisy := damaged(clean, "denoise noise=15")
	const share = 1000. / 65535
	for _, pedestal := range []float32{0, 0.3} {
		dim := edited(noisy, 3, U16, func(_, _, _ int, v float32) float32 { return pedestal + share*v })
		for _, task := range []string{"denoise", "auto", fmt.Sprint("denoise noise=", 15*share)} {
			got := edited(restored(Request{Image: dim, Task: task}), 3, U8, func(_, _, _ int, v float32) float32 { return (v - pedestal) / share })
			atLeast(t, task, got, clean, score.PSNR(denoised(noisy), clean)-1)
		}
	}
}

func TestAStarInADimFrameKeepsItsBrightness(t *testing.T) {
	sky := edited(damaged(face(t), "denoise noise=15"), 3, U16, func(x, y, _ int, v float32) float32 { return v/64 + 0.8*step(x == 50 && y == 40) })
	if before, after := testkit.At(sky, 50, 40, 1), testkit.At(denoised(sky), 50, 40, 1); math.Abs(float64(after-before)) > 0.01 {
		t.Errorf("%g became %g", before, after)
	}
}

func TestFaintCameraNoise(t *testing.T) {
	// A camera's photo at full size is softer than the samples.
	clean := damaged(coffee(t), "deblur gaussian=0.8")
	noisy := plus(clean, withDeviation(raster.New(pixels.Bounds(clean), 3, 1).AddNoise(1, 1, 0).Smooth(0.6, 0.2), 2.5))
	atLeast(t, "the result", denoised(noisy), clean, score.PSNR(noisy, clean)+2.5)
}

func TestTheResultChangesSmoothlyWithTheGivenNoise(t *testing.T) {
	clean := face(t)
	noisy := plus(clean, withDeviation(raster.New(pixels.Bounds(clean), 3, 1).AddNoise(1, 1, 0).Smooth(0.5, 0.25), 6))
	var last *Image
	for given := 4.0; given < 45; given *= 1.1 {
		got := restored(Request{Image: noisy, Task: fmt.Sprint("denoise noise=", given)})
		if last != nil {
			atLeast(t, fmt.Sprint("the step to ", given), got, last, 42)
		}
		last = got
	}
}

// errorOfRows returns the root mean square of each row's mean error.
func errorOfRows(m, clean *Image) (sum float64) {
	for y := range m.Height {
		var row float64
		for x := range m.Width {
			row += float64(testkit.At(m, x, y, 1)-testkit.At(clean, x, y, 1)) / float64(m.Width)
		}
		sum += row * row
	}
	return math.Sqrt(sum / float64(m.Height))
}

func transposed(m *Image) *Image {
	return testkit.Paint(m.Height, m.Width, m.Channels, m.Sample, func(x, y, c int) float32 { return testkit.At(m, y, x, c) })
}

func TestBandingInRowsOrColumnsIsEvenedOutButStripesAreNot(t *testing.T) {
	clean := edited(coffee(t), 3, U8, func(_, _, _ int, v float32) float32 { return 0.15 + 0.7*v })
	offsets, noise := raster.New(pixels.Bounds(clean), 1, 1).AddNoise(4./255, 5, 0), raster.New(pixels.Bounds(clean), 3, 1).AddNoise(6, 1, 0)
	banded := plus(overlaid(clean, func(_, y float64) float64 { return float64(offsets.At(0, 0, int(y))) }), noise)
	for name, result := range map[string]*Image{
		"rows": denoised(banded), "columns": transposed(denoised(transposed(banded))), "auto": restored(Request{Image: banded, Task: "auto"}),
	} {
		if left := errorOfRows(result, clean) / errorOfRows(banded, clean); left > 0.5 {
			t.Errorf("%s: %.0f%% of the banding is left", name, 100*left)
		}
	}
	for name, stripes := range map[string]func(_, y float64) float64{
		"blinds": func(_, y float64) float64 { return 0.03 * math.Sin(2.2*y) },
		"rules":  func(_, y float64) float64 { return -0.1 * float64(step(int(y)%9 == 0)) },
	} {
		var report Report
		if restored(Request{Image: plus(overlaid(clean, stripes), noise), Task: "denoise", Report: &report}); strings.Contains(report.Line, "banding") {
			t.Errorf("%s: %s", name, report.Line)
		}
	}
}

func TestBlotchesOfColour(t *testing.T) {
	clean := edited(testkit.Photo(t, "astronaut", image.Rect(0, 0, 512, 384)), 3, U8, func(_, _, _ int, v float32) float32 { return 0.1 + 0.8*v })
	blotches := raster.New(pixels.Bounds(clean), 3, 1).AddNoise(1, 1, 0).Smooth(kernel.GaussianTaps(4, 12)...)
	colour := withDeviation(blotches, 5).Transform(&[3][3]float32{{0, 0, 1.402}, {0, -0.344, -0.714}, {0, 1.772, 0}})
	noisy := plus(plus(clean, colour), raster.New(pixels.Bounds(clean), 1, 1).AddNoise(4, 2, 0))
	atLeast(t, "the result", denoised(noisy), clean, score.PSNR(noisy, clean)+3.5)
}

func TestUnequalChannelsLeaveNoCastInTheShadows(t *testing.T) {
	const lit = 100 // columns
	clean := edited(coffee(t), 3, U8, func(x, _, _ int, v float32) float32 { return 0.01 + 0.6*v*step(x < lit) })
	noisy := plus(clean, raster.New(pixels.Bounds(clean), 3, 1).AddNoise(1, 1, 0).Transform(&[3][3]float32{{20}, {0, 11}, {0, 0, 20}}))
	for _, task := range []string{"denoise", "auto"} {
		result, cast := restored(Request{Image: noisy, Task: task}), 0.0
		for y := range result.Height {
			for x := lit + 10; x < result.Width; x++ {
				cast += 255 * float64((testkit.At(result, x, y, 0)+testkit.At(result, x, y, 2))/2-testkit.At(result, x, y, 1))
			}
		}
		if cast /= float64(result.Height * (result.Width - lit - 10)); math.Abs(cast) > 1.5 {
			t.Errorf("%s leaves a magenta cast of %.1f levels", task, cast)
		}
	}
}

func TestWhiteNoiseOnASmallPhotoIsRemovedAsWellAsIfItWereGiven(t *testing.T) {
	clean := testkit.Convert(face(t), F32)
	noisy := damaged(clean, "denoise noise=12")
	given := restored(Request{Image: noisy, Task: "denoise noise=12"})
	atLeast(t, "measured", restored(Request{Image: noisy, Task: "denoise"}), clean, score.PSNR(given, clean)-0.2)
}
