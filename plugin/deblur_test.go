package plugin

import (
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"flowrestore/internal/numeric/kernel"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
	"flowrestore/internal/picture/score"
	"flowrestore/internal/picture/testkit"
)

// suit is a photo with strong edges in all directions, just large enough to measure a blur in.
func suit(t *testing.T) *Image { return testkit.Photo(t, "astronaut", image.Rect(120, 220, 280, 380)) }

func deblurred(m *Image, parameters string, images map[string]*Image) (*Image, Report) {
	var report Report
	return restored(Request{Image: m, Task: "deblur " + parameters, Images: images, Report: &report}), report
}

// kernelImage is a kernel's picture, 31 pixels a side, with tone giving the value for each tap from 0 to 1.
func kernelImage(k *raster.Planes, tone func(tap float32) float32) map[string]*Image {
	k = k.Window(image.Rect(-15, -15, 16, 16))
	k.Scale(1 / slices.Max(k.Pix))
	return map[string]*Image{"kernel": testkit.Paint(31, 31, 1, U8, func(x, y, _ int) float32 { return tone(k.At(0, x-15, y-15)) })}
}

func shaken(clean *Image) *Image {
	shake := kernelImage(kernel.Shake(13, 0.6, rand.New(rand.NewPCG(3, 3))), func(tap float32) float32 { return tap })
	return must(Degrade(Request{Image: clean, Task: "deblur noise=1", Images: shake}))
}

func TestDeblurDoesNotRingAtTheBorders(t *testing.T) {
	// The blur is fed by pixels outside the frame, as a camera's is.
	wide := testkit.Photo(t, "coffee", image.Rect(200, 60, 344, 188))
	frame := pixels.Bounds(wide).Inset(16)
	blurred, clean := pixels.View(damaged(wide, "deblur motion=13 angle=20 noise=1"), frame), pixels.View(wide, frame)
	got := restored(Request{Image: blurred, Task: "deblur motion=13 angle=20 noise=1"})
	w, h := frame.Dx(), frame.Dy()
	for _, edge := range []image.Rectangle{image.Rect(0, 0, w, 8), image.Rect(0, h-8, w, h), image.Rect(0, 0, 8, h), image.Rect(w-8, 0, w, h)} {
		atLeast(t, "an edge", pixels.View(got, edge), pixels.View(clean, edge), score.PSNR(pixels.View(blurred, edge), pixels.View(clean, edge)))
	}
}

func TestAWrongBlurDoesLittleHarm(t *testing.T) {
	// Soft edges beside fine detail, and a patch with no slope at all.
	sharp := testkit.Photo(t, "chelsea", image.Rect(110, 50, 302, 210))
	portrait := edited(damaged(sharp, "deblur gaussian=2"), 3, U8, func(x, y, c int, v float32) float32 {
		switch {
		case x >= 128 && y >= 96:
			return 1
		case x < 48:
			return v + 0.1*step((x*x+3*y*y)%7 < 2)
		}
		return v
	})
	atLeast(t, "a portrait", restored(Request{Image: portrait, Task: "deblur"}), portrait, 45)
	maze := restored(Request{Image: sharp, Task: "deblur gaussian=1.5 noise=1.5 refine=no"})
	atLeast(t, "a sharp photo, told of a blur", restored(Request{Image: sharp, Task: "deblur gaussian=1.5"}), sharp, score.PSNR(maze, sharp)+4)
	defocused := damaged(sharp, "deblur defocus=3 noise=1")
	atLeast(t, "missed focus", restored(Request{Image: defocused, Task: "deblur"}), sharp, score.PSNR(defocused, sharp))
}

func TestShakeIsFoundAndItsKernelRepeatsTheResult(t *testing.T) {
	clean := suit(t)
	blurred := shaken(clean)
	got, report := deblurred(blurred, "", nil)
	if !strings.Contains(report.Line, "shake") || report.Found == nil {
		t.Fatalf("the report is %q", report.Line)
	}
	// An estimate's centre is known only to a part of a pixel, which costs most of the gain here.
	atLeast(t, "a shaken photo", got, clean, score.PSNR(blurred, clean)+3)
	if again, _ := deblurred(blurred, "", map[string]*Image{"kernel": report.Found}); !identical(again, got) {
		t.Errorf("the kernel that was found repeats the result only to %.1f dB", score.PSNR(again, got))
	}
}

func TestLookAtChoosesThePartThatIsMeasured(t *testing.T) {
	clean, left := suit(t), image.Rect(0, 0, 160, 160)
	both := pixels.New(320, 160, 3, U8)
	pixels.Copy(pixels.View(both, left), shaken(clean), 0, 0)
	pixels.Copy(pixels.View(both, left.Add(image.Pt(160, 0))), clean, 0, 0)
	for part, want := range map[image.Rectangle]string{
		left: "undid a shake", left.Add(image.Pt(160, 0)): "no blur was found", left.Inset(60): "too small", {}: "too small",
	} {
		if _, report := deblurred(both, "steps=1", map[string]*Image{"look-at": maskOf(both, inside(part))}); !strings.Contains(report.Line, want) {
			t.Errorf("looking at %v: %s", part, report.Line)
		}
	}
}

func TestWhatWasDrawnOnABlurredPhotoDoesNotRing(t *testing.T) {
	const motion = "motion=11 angle=25"
	clean := suit(t)
	blurred := damaged(clean, "deblur noise=1 "+motion)
	plain, _ := deblurred(blurred, motion, nil)
	for name, covers := range map[string]func(x, y int) bool{
		"a frame": func(x, y int) bool { return !inside(pixels.Bounds(clean).Inset(12))(x, y) },
		"a stamp": func(x, y int) bool { return inside(image.Rect(90, 130, 150, 144))(x, y) && (x%8 < 2 || y%6 < 2) },
		"a label": inside(image.Rect(100, 120, 160, 150)),
	} {
		over := func(m *Image) *Image {
			return edited(m, 3, U8, func(x, y, _ int, v float32) float32 { return v + (0.95-v)*step(covers(x, y)) })
		}
		got, _ := deblurred(over(blurred), motion, nil)
		atLeast(t, name, got, over(clean), score.PSNR(over(blurred), over(clean))+5)
		far := image.Rect(20, 20, 140, 100)
		atLeast(t, "away from "+name, pixels.View(got, far), pixels.View(clean, far), score.PSNR(pixels.View(plain, far), pixels.View(clean, far))-1.5)
	}
}

func TestCompressionCountsAsNoiseInADeblur(t *testing.T) {
	clean := suit(t)
	saved := damaged(damaged(clean, "deblur motion=11 angle=25"), "dejpeg quality=75")
	told, _ := deblurred(saved, "motion=11 angle=25 noise=4", nil)
	got, _ := deblurred(saved, "motion=11 angle=25", nil)
	atLeast(t, "with no noise given", got, clean, max(score.PSNR(told, clean)-0.3, score.PSNR(saved, clean)+4))
}

func TestNoParametersMakeADeblurDiverge(t *testing.T) {
	clean := face(t)
	noisy := testkit.Convert(damaged(clean, "deblur gaussian=1.5 noise=25"), F32)
	got, _ := deblurred(noisy, "gaussian=1.5 noise=2", nil)
	atLeast(t, "far more noise than was given", got, clean, score.PSNR(noisy, clean)+4)
	// Too small to measure, and beyond the range so that the result is not clipped to it.
	bright := edited(pixels.View(noisy, image.Rect(0, 0, 40, 40)), 3, F32, func(_, _, _ int, v float32) float32 { return 1.2 * v })
	for _, parameters := range []string{"gaussian=1.5 noise=0 steps=20", "defocus=9 photons=100000", "motion=30 noise=0.1"} {
		got, _ := deblurred(bright, parameters, nil)
		for i := range 40 * 40 * 3 {
			if v := testkit.At(got, i/3%40, i/120, i%3); !(v > -2 && v < 20) {
				t.Fatalf("%s gives %g", parameters, v)
			}
		}
	}
}

func TestKernelsAsPeopleMakeThem(t *testing.T) {
	clean, k, rng := face(t), kernel.Line(9, 30), rand.New(rand.NewPCG(1, 1))
	blurred := damaged(clean, "deblur motion=9 angle=30 noise=1")
	onBlack := kernelImage(k, func(tap float32) float32 { return tap })
	want, _ := deblurred(blurred, "steps=3", onBlack)
	for name, picture := range map[string]map[string]*Image{
		"dark on white":  kernelImage(k, func(tap float32) float32 { return 1 - tap }),
		"on a noisy sky": kernelImage(k, func(tap float32) float32 { return 0.9*tap + float32(10+2*rng.NormFloat64())/255 }),
		"black on transparency": {"kernel": edited(onBlack["kernel"], 2, U8, func(x, y, c int, _ float32) float32 {
			return float32(c) * testkit.At(onBlack["kernel"], x, y, 0)
		})},
	} {
		got, _ := deblurred(blurred, "steps=3", picture)
		atLeast(t, name, got, clean, score.PSNR(want, clean)-0.3)
	}
}

func TestARightGaussianIsNotWeakened(t *testing.T) {
	for _, clean := range []*Image{suit(t), fur(t)} {
		blurred := damaged(clean, "deblur gaussian=1.8 noise=1")
		asGiven, _ := deblurred(blurred, "gaussian=1.8 refine=no steps=2", nil)
		got, report := deblurred(blurred, "gaussian=1.8 steps=2", nil)
		atLeast(t, report.Line, got, asGiven, 50) // int8 turns the least change into one of about 55 dB
	}
}

func TestMoreStepsDoNotSpoilADeblur(t *testing.T) {
	const blur = "gaussian=1.6 noise=2.5"
	clean := fur(t)
	blurred := damaged(clean, "deblur "+blur)
	usual, _ := deblurred(blurred, blur, nil)
	got, _ := deblurred(blurred, blur+" steps=24", nil)
	atLeast(t, "24 steps", got, clean, score.PSNR(usual, clean)-0.4)
}

func TestAMotionMeasuredByEyeIsRefined(t *testing.T) {
	clean := suit(t)
	blurred := damaged(clean, "deblur motion=12.5 angle=31 noise=1")
	got, report := deblurred(blurred, "motion=12.5 angle=38", nil)
	if math.Abs(report.Measured["angle"]-31) > 1.5 || math.Abs(report.Measured["motion"]-12.5) > 0.5 {
		t.Errorf("the report is %q", report.Line)
	}
	atLeast(t, "refined", got, clean, score.PSNR(blurred, clean)+8)
	if _, report = deblurred(blurred, "motion=12.5 angle=38 refine=no steps=1", nil); !strings.Contains(report.Line, "12.5 pixels at 38 degrees") {
		t.Errorf("with refine=no the report is %q", report.Line)
	}
}

func TestBlurIsUndoneInTheLightThatItMixed(t *testing.T) {
	const motion = "deblur motion=11 angle=25"
	clean := suit(t)
	power := func(m *Image, exponent float64) *Image {
		return edited(m, 3, F32, func(_, _, _ int, v float32) float32 { return float32(math.Pow(max(float64(v), 0), exponent)) })
	}
	clean = edited(clean, 3, U8, func(_, _, _ int, v float32) float32 { return 0.1 + 0.8*v }) // where a power is like sRGB
	for linear, blurred := range map[bool]*Image{false: damaged(clean, motion), true: power(damaged(power(clean, 2.2), motion), 1/2.2)} {
		blurred = damaged(testkit.Convert(blurred, U8), "denoise noise=1")
		got, report := deblurred(blurred, "motion=11 angle=25", nil)
		if atLeast(t, report.Line, got, clean, score.PSNR(blurred, clean)+8); strings.Contains(report.Line, "linear light") != linear {
			t.Errorf("linear is %v, but the report is %q", linear, report.Line)
		}
	}
}

// exposed encodes light in 8 bits, clipped at white.
func exposed(light *Image) *Image {
	return edited(light, 3, U8, func(_, _, _ int, v float32) float32 { return float32(math.Pow(float64(min(max(v, 0), 1)), 1/2.2)) })
}

// lit is a photo's light, with some places three times as bright as white.
func lit(t *testing.T, blown func(x, y float64) bool) *Image {
	return edited(testkit.Photo(t, "astronaut", image.Rect(60, 200, 300, 440)), 3, F32, func(x, y, _ int, v float32) float32 {
		return float32(math.Pow(float64(0.1+0.8*v), 2.2)) + 3*step(blown(float64(x), float64(y)))
	})
}

func TestClippedHighlightsDoNotRing(t *testing.T) {
	scene := lit(t, func(x, y float64) bool { return math.Hypot(x-170, y-60) < 22 })
	blurred := damaged(exposed(damaged(scene, "deblur motion=11 angle=25")), "denoise noise=1")
	got, report := deblurred(blurred, "motion=11 angle=25", nil)
	if atLeast(t, report.Line, got, exposed(scene), score.PSNR(blurred, exposed(scene))+5); !strings.Contains(report.Line, "linear light") {
		t.Errorf("the report is %q", report.Line)
	}
}

func TestOnlyALensBlursABlownBackgroundInLight(t *testing.T) {
	const motion = "motion=13 angle=70"
	scene := lit(t, func(x, y float64) bool { return math.Sin(x/30)*math.Sin(y/25+x/90) < 0.25 })
	clean := exposed(scene)
	blurred := damaged(exposed(damaged(scene, "deblur "+motion)), "denoise noise=2")
	got, report := deblurred(blurred, motion, nil)
	atLeast(t, report.Line, got, clean, score.PSNR(blurred, clean)-0.4)
	if _, report = deblurred(damaged(clean, "deblur noise=2 "+motion), motion+" steps=1", nil); strings.Contains(report.Line, "light") {
		t.Errorf("for an editor's blur the report is %q", report.Line)
	}
}

func TestAQuietSoftPhotoGetsItsOwnTextureBack(t *testing.T) {
	clean := damaged(fur(t), "deblur gaussian=0.8")
	blurred := damaged(clean, "deblur motion=11 angle=25 noise=1")
	request := Request{Image: blurred, Task: "deblur motion=11 angle=25 refine=no"}
	faithful := restored(request)
	request.T = 1
	// Texture that is made up always costs PSNR.
	atLeast(t, "at t=1", restored(request), clean, score.PSNR(faithful, clean)+0.2)
}

func TestTilesAgreeInLinearLightAndAroundOverlays(t *testing.T) {
	const motion = "deblur motion=11 angle=25"
	clean := testkit.Photo(t, "astronaut", image.Rect(60, 230, 340, 330))
	light := edited(clean, 3, F32, func(_, _, _ int, v float32) float32 { return (0.1 + 0.9*v) * (0.1 + 0.9*v) })
	for want, blurred := range map[string]*Image{
		"degrees, in linear light": edited(damaged(light, motion), 3, U16, func(_, _, _ int, v float32) float32 { return float32(math.Sqrt(float64(v))) }),
		"degrees, with noise": edited(damaged(clean, motion), 3, U16, func(x, y, _ int, v float32) float32 {
			return v + (0.9-v)*step(x < 6 || inside(image.Rect(150, 40, 180, 43))(x, y))
		}),
	} {
		var report Report
		request := Request{Image: blurred, Task: motion + " noise=3 refine=no steps=2", Report: &report}
		if atLeast(t, want, tiled(192, request), restored(request), 50); !strings.Contains(report.Line, want) {
			t.Errorf("the report is %q", report.Line)
		}
	}
}
