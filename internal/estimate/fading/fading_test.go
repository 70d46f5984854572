package fading

import (
	"image"
	"math"
	"math/rand/v2"
	"testing"

	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
	"flowrestore/internal/picture/testkit"
)

// recoloured returns a float copy in which each sample has been through f.
func recoloured(m *pixels.Image, f func(x, y, c int, v float64) float64) *pixels.Image {
	return testkit.Paint(m.Width, m.Height, m.Channels, pixels.F32, func(x, y, c int) float32 {
		return float32(f(x, y, c, float64(testkit.At(m, x, y, c))))
	})
}

// aged leaves each dye a share of its density, on yellowed paper.
func aged(m *pixels.Image, kept ...float64) *pixels.Image {
	paper := [3]float64{0.9, 0.83, 0.68}
	return recoloured(m, func(_, _, c int, v float64) float64 {
		return pixels.ToSRGB(paper[c] * math.Pow(0.006+0.994*pixels.FromSRGB(v), kept[c]))
	})
}

func greyed(m *pixels.Image, channels int) *pixels.Image {
	luma := pixels.Grey(m, pixels.Bounds(m), 1)
	return testkit.Paint(m.Width, m.Height, channels, pixels.F32, func(x, y, _ int) float32 { return luma.At(0, x, y) })
}

func planesOf(m *pixels.Image) *raster.Planes {
	return pixels.NewSource(m, nil, false, 1).Read(pixels.Bounds(m))
}

func measured(t *testing.T, m *pixels.Image) *Reading {
	t.Helper()
	reading, err := Measure(t.Context(), testkit.Models(t), pixels.NewSource(m, nil, false, 1))
	if err != nil {
		t.Fatal(err)
	}
	return reading
}

func psnr(a, b *raster.Planes) float64 {
	difference := a.Clone().Mix(1, -1, b)
	return 10 * math.Log10(4*float64(len(a.Pix))/testkit.Dot(difference, difference))
}

func TestFadedDyesComeBack(t *testing.T) {
	photo := testkit.Photo(t, "astronaut", image.Rectangle{})
	for _, kept := range [][]float64{{0.45, 0.75, 0.8}, {0.8, 0.5, 0.7}, {0.7, 0.7, 0.45}} {
		faded := aged(photo, kept...)
		reading := measured(t, faded)
		if got := psnr(reading.Undo(planesOf(faded)), planesOf(photo)); !reading.Faded() || reading.OneToned() || got < 27 {
			t.Errorf("dyes at %v: %.1f dB, from %+v", kept, got, reading)
		}
	}
}

func TestSoundPhotosAreNotFaded(t *testing.T) {
	scenes := map[string]func(x, y, c int, v float64) float64{
		"as it is": func(_, _, _ int, v float64) float64 { return v },
		"low key":  func(_, _, _ int, v float64) float64 { return 0.6 * v * v },
		"sunset":   func(_, _, c int, v float64) float64 { return v * [3]float64{1, 0.8, 0.55}[c] },
		"fog":      func(_, y, _ int, v float64) float64 { return 0.8 + (v-0.8)*min(0.15+float64(y)/600, 0.8) },
	}
	for _, name := range []string{"astronaut", "chelsea", "coffee"} {
		for scene, f := range scenes {
			if reading := measured(t, recoloured(testkit.Photo(t, name, image.Rectangle{}), f)); reading.LikelyFaded() {
				t.Errorf("%s, %s: the log odds of fading are %.1f", name, scene, reading.fadedOdds)
			}
		}
	}
}

func TestAOneTonedPrintKeepsItsTone(t *testing.T) {
	photo := testkit.Photo(t, "astronaut", image.Rectangle{})
	sepia, truth := aged(greyed(photo, 3), 0.45, 0.52, 0.62), planesOf(greyed(photo, 1))
	reading := measured(t, sepia)
	kept, neutral := reading.Undo(planesOf(sepia)), reading.Neutral().Undo(planesOf(sepia))
	if got := psnr(jfif.Luma(kept), truth); !reading.Faded() || !reading.OneToned() || got < 25 {
		t.Errorf("%.1f dB, from %+v", got, reading)
	}
	var warmth float32
	for i, red := range kept.Plane(0) {
		green, blue := kept.Plane(1)[i], kept.Plane(2)[i]
		if red > 1 || red < green || green < blue || blue < -1 {
			t.Fatalf("a pixel is (%v, %v, %v), which is not sepia", red, green, blue)
		}
		warmth += (red - blue) / float32(len(truth.Pix))
	}
	if off := testkit.Farthest(neutral, jfif.Luma(kept).Repeat(3)); warmth < 0.1 || off > 1e-5 {
		t.Errorf("red exceeds blue by %v, and the neutral print is %v from grey", warmth, off)
	}
}

func TestADeepSepiaIsOneTonedThoughItIsSilveredOrLiesOnATable(t *testing.T) {
	grey := greyed(testkit.Photo(t, "astronaut", image.Rectangle{}), 3)
	for name, example := range map[string]struct {
		silvered float64 // the most of its tone that a shadow has lost
		table    int     // pixels along the sides of two missing corners
	}{"even": {}, "silvered": {0.5, 0}, "torn": {0, 240}, "both": {0.4, 240}} {
		scan := recoloured(grey, func(x, y, c int, v float64) float64 {
			if out := float64(example.table - min(x+511-y, 511-x+y)); out > 0 {
				return (0.84 - 0.03*float64(c)) * (1 - 0.3*math.Exp(-out/30))
			}
			lost := example.silvered * (1 - v) * (0.5 + 0.5*math.Sin(float64(x)/37)*math.Sin(float64(y)/23))
			return 0.24 + 0.5*v + (1-lost)*(0.1+0.16*v*(1-v))*[3]float64{0.9, -0.2, -1.2}[c]
		})
		if reading := measured(t, scan); !reading.OneToned() {
			t.Errorf("%s: the log odds of one tone are %.1f", name, reading.oneTonedOdds)
		}
	}
}

func TestLikelyFadingIsEnoughOnlyInATonedPrint(t *testing.T) {
	grey := greyed(testkit.Photo(t, "chelsea", image.Rectangle{}), 3)
	for want, m := range map[bool]*pixels.Image{false: grey, true: aged(grey, 0.7, 0.8, 0.9)} {
		reading := measured(t, m)
		if reading.fadedOdds = (likelyFaded + surelyFaded) / 2; reading.Faded() != want {
			t.Errorf("toned %v: %+v", want, reading)
		}
	}
}

func TestAGreyScanRegainsContrast(t *testing.T) {
	photo := greyed(testkit.Photo(t, "astronaut", image.Rectangle{}), 1)
	faded := aged(photo, 0.5)
	reading := measured(t, faded)
	if got := psnr(reading.Undo(planesOf(faded)), planesOf(photo)); !reading.Faded() || got < 25 {
		t.Errorf("%.1f dB, from %+v", got, reading)
	}
}

func TestBarePaperDoesNotSetTheWhite(t *testing.T) {
	faded := aged(testkit.Photo(t, "astronaut", image.Rectangle{}), 0.5, 0.7, 0.75)
	want := measured(t, faded).Undo(planesOf(faded))
	for name, bare := range map[string]func(x, y int) bool{
		"a margin":       func(x, y int) bool { return min(x, y, 511-x, 511-y) < 30 },
		"a deckled edge": func(x, y int) bool { return min(x, y, 511-x, 511-y) < 20+(x+y)%23 },
		"a torn corner":  func(x, y int) bool { return 2*x+y < 260+y%17 },
		"cracks":         func(x, y int) bool { return (x+y/3)%170 < 3 || (y+x/5)%210 < 2 },
	} {
		spoilt := recoloured(faded, func(x, y, _ int, v float64) float64 {
			if bare(x, y) {
				return 0.99
			}
			return v
		})
		reading := measured(t, spoilt)
		if got := psnr(reading.Undo(planesOf(faded)), want); !reading.Faded() || got < 31 {
			t.Errorf("%s: %.1f dB against the whole print's result, from %+v", name, got, reading)
		}
	}
}

func TestCurvesRiseSmoothlyAndClipNothing(t *testing.T) {
	reading := measured(t, aged(testkit.Photo(t, "coffee", image.Rectangle{}), 0.45, 0.7, 0.8))
	const step = 1.0 / 4096
	for _, c := range append(reading.rgb[:], reading.luma) {
		for level := float32(-0.1); level < 1.5; level += step {
			if slope := (c.at(level+step) - c.at(level)) / step; !(slope > 0 && slope < 8) {
				t.Fatalf("%+v has a slope of %v at %v", c, slope, level)
			}
		}
	}
}

func TestBlankAndTinyPicturesAreNotFaded(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for name, m := range map[string]*pixels.Image{
		"blank":       testkit.Paint(200, 150, 3, pixels.U8, func(_, _, c int) float32 { return 0.8 - 0.1*float32(c) }),
		"transparent": pixels.New(64, 64, 4, pixels.U16),
		"a strip":     testkit.Paint(900, 1, 3, pixels.U8, func(_, _, _ int) float32 { return 0.4 + 0.3*rng.Float32() }),
		"not numbers": testkit.Paint(40, 40, 1, pixels.F32, func(_, _, _ int) float32 { return float32(math.NaN()) }),
	} {
		if reading := measured(t, m); reading.LikelyFaded() {
			t.Errorf("%s: %+v", name, reading)
		}
	}
}
