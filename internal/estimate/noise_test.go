package estimate

import (
	"image"
	"math"
	"testing"

	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
	"flowrestore/internal/picture/testkit"
)

func read(t *testing.T, m *pixels.Image) Reading {
	t.Helper()
	r, err := Read(t.Context(), testkit.Models(t), pixels.NewSource(m, nil, false, 1))
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// noisy measures the coffee photo with noise added, in 8-bit steps, at a gain that may depend on the tone.
func noisy(t *testing.T, noise func(r image.Rectangle) *raster.Planes, gain func(v float32) float32) Noise {
	clean := testkit.Photo(t, "coffee", image.Rectangle{})
	field := noise(pixels.Bounds(clean))
	return read(t, testkit.Paint(clean.Width, clean.Height, 3, pixels.U8, func(x, y, c int) float32 {
		v := 0.15 + 0.7*testkit.At(clean, x, y, c)
		return v + gain(v)*field.At(c, x, y)/255
	})).Noise
}

func even(float32) float32 { return 1 }

func white(r image.Rectangle) *raster.Planes { return raster.New(r, 3, 1).AddNoise(10, 1, 0) }

func TestWhiteNoiseIsMeasuredClosely(t *testing.T) {
	n := noisy(t, white, even)
	if got := n.Bands.Deviation(3) * jfif.Levels; !n.White || n.Varies() || n.Confidence < 1 || math.Abs(got-10) > 0.5 {
		t.Errorf("got %.2f from %+v", got, n)
	}
}

func TestCorrelatedNoiseIsFoundBeyondTheFinestBand(t *testing.T) {
	var deviation float64
	n := noisy(t, func(r image.Rectangle) *raster.Planes {
		luma := raster.New(r, 1, 1).AddNoise(9, 2, 0).Smooth(0.5, 0.25).Repeat(3)
		field := luma.Mix(1, 2, white(r).Smooth(0.2, 0.2, 0.2).Smooth(0.5, 0.25))
		deviation = math.Sqrt(testkit.Dot(field, field) / float64(len(field.Pix)))
		return field
	}, even)
	got := n.Bands.Deviation(3) * jfif.Levels
	if n.White || n.Confidence < 1 || math.Abs(got/deviation-1) > 0.35 || n.Bands.Chroma[2] < 4*n.Bands.Chroma[0] {
		t.Errorf("got %.2f for %.2f, from %+v", got, deviation, n)
	}
}

func TestNoiseThatFadesWithBrightness(t *testing.T) {
	n := noisy(t, white, func(v float32) float32 { return 1.8 - 1.6*v })
	if !n.Varies() || n.GainAt(-0.6) < 1.25*n.GainAt(0.4) {
		t.Errorf("the gains are %.2f", n.Gain)
	}
}

func TestCleanPhotosHaveNoNoise(t *testing.T) {
	// The astronaut is a scan, whose flattest parts hold a grain of 1.6.
	for name, most := range map[string]float64{"astronaut": 2, "chelsea": 0.5, "coffee": 0.5} {
		if n := read(t, testkit.Photo(t, name, image.Rectangle{})).Noise; n.Confidence*n.Deviation(3)*jfif.Levels > most {
			t.Errorf("%s: %+v", name, n)
		}
	}
}

func TestAPaperMarginDoesNotHideGrain(t *testing.T) {
	all := image.Rect(0, 0, 300, 300)
	film, paper := raster.New(all, 1, 1).AddNoise(40./255, 1, 0).Smooth(0.5, 0.25), raster.New(all, 1, 1).AddNoise(1.5/255, 2, 0)
	for _, name := range []string{"astronaut", "chelsea", "coffee"} {
		clean, picture := testkit.Photo(t, name, all), all.Inset(40)
		scan := testkit.Paint(all.Dx(), all.Dy(), 1, pixels.U8, func(x, y, _ int) float32 {
			if image.Pt(x, y).In(picture) {
				return testkit.At(clean, x, y, 1) + film.At(0, x, y)
			}
			return 0.92 + paper.At(0, x, y)
		})
		if alone, framed := read(t, pixels.View(scan, picture)).Noise.Deviation(1), read(t, scan).Noise.Deviation(1); math.Abs(framed/alone-1) > 0.08 {
			t.Errorf("%s: grain of %.1f reads %.1f within a margin", name, alone*jfif.Levels, framed*jfif.Levels)
		}
	}
}
