package dust

import (
	"image"
	"image/color"
	"image/draw"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"flowrestore/internal/network"
	"flowrestore/internal/numeric/resample"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
	"flowrestore/internal/picture/testkit"
)

func sourceOf(m *pixels.Image) *pixels.Source { return pixels.NewSource(m, nil, false, 1) }

// cracked draws ragged, half-opaque cracks down a photo, 90 pixels apart.
func cracked(m *pixels.Image) *pixels.Image {
	return testkit.Paint(m.Width, m.Height, 3, pixels.U8, func(x, y, c int) float32 {
		u, w := float64(x), float64(y)
		distance := math.Abs(math.Remainder(u+0.3*w+7*math.Sin(w/23)+1.2*math.Sin(w/3.1+u/40), 90))
		cover := min(max(1.6+0.7*math.Sin(w/7.3)-distance, 0), 1) * (0.75 + 0.2*math.Sin(w/4.7))
		v := testkit.At(m, x, y, c)
		return v + (0.95-v)*float32(cover)
	})
}

func TestASurveyTellsACrackedPhotoFromAGoodOne(t *testing.T) {
	for _, name := range []string{"astronaut", "chelsea", "coffee"} {
		good := testkit.Photo(t, name, image.Rect(100, 0, 400, 300))
		for want, m := range map[bool]*pixels.Image{false: good, true: cracked(good)} {
			if marked, err := Marked(t.Context(), testkit.Models(t), sourceOf(m)); err != nil || marked != want {
				t.Errorf("%s, cracked %v: %v, %v", name, want, marked, err)
			}
		}
	}
}

func TestTheRimsOfThingsAreNoSignOfAge(t *testing.T) {
	photo := testkit.Photo(t, "coffee", image.Rect(100, 0, 400, 300))
	for name, inside := range map[string]func(x, y float64) float64{ // pixels from its edge
		"a sign":         func(x, y float64) float64 { return 60 - math.Abs(y-150-0.01*x) },
		"a leaning post": func(x, y float64) float64 { return 40 - math.Abs(0.9*x+0.44*y-200) },
		"a disc":         func(x, y float64) float64 { return 110 - math.Hypot(x-150, y-150) },
	} {
		rng := rand.New(rand.NewPCG(1, 2))
		m := testkit.Paint(photo.Width, photo.Height, 3, pixels.U8, func(x, y, c int) float32 {
			depth, v := inside(float64(x), float64(y)), float64(testkit.At(photo, x, y, c))
			v += (0.15 + 0.15*float64(c) - v) * min(max(depth, 0), 1)
			return float32(v + (0.8-v)*math.Exp(-depth*depth/2) + 0.012*rng.NormFloat64())
		})
		for want, m := range map[bool]*pixels.Image{false: m, true: cracked(m)} {
			if marked, err := Marked(t.Context(), testkit.Models(t), sourceOf(m)); err != nil || marked != want {
				t.Errorf("%s, cracked %v: %v, %v", name, want, marked, err)
			}
		}
	}
}

func TestALineIsDoubtedOnlyIfItRunsAlongAnEdge(t *testing.T) {
	scene, odds := raster.New(image.Rect(10, 20, 170, 180), 3, 1), raster.New(image.Rect(10, 20, 170, 180), 1, 1)
	scene.EachRow(func(_, y int, row []float32) {
		for i := range row {
			row[i], odds.Row(0, y)[i] = float32(min(max(y-100, -1), 1))/2, -8
			if i == 130 || y == 100 && i < 100 { // across the edge, and along it
				row[i], odds.Row(0, y)[i] = 0.9, 3
			}
		}
	})
	if doubtRims(odds, scene); odds.At(0, 60, 100) > 0 || odds.At(0, 140, 100) != 3 {
		t.Errorf("the rim has odds %g, and the crack %g", odds.At(0, 60, 100), odds.At(0, 140, 100))
	}
}

func TestAThinCrackOnAFineScanIsNotWidenedByTheReducedCopies(t *testing.T) {
	photo := testkit.Photo(t, "chelsea", image.Rect(150, 80, 250, 112))
	smooth := resample.Enlarge(sourceOf(photo).Read(pixels.Bounds(photo)), 4).Mirrored(image.Rect(0, 0, 3000, 192))
	good := pixels.New(3000, 192, 3, pixels.U8)
	pixels.Write(good, image.Point{}, pixels.Patch{Colour: smooth}, smooth.Rect, false)
	scan := cracked(good)
	mask, err := Find(t.Context(), testkit.Models(t), sourceOf(scan), usualAmount, func(float64) {})
	if err != nil {
		t.Fatal(err)
	}
	var damaged, found float64
	for i, level := range mask.Pix {
		if found += float64(level / 255); scan.Pix[3*i+2] != good.Pix[3*i+2] {
			damaged++
		}
	}
	if ratio := found / damaged; ratio < 0.9 || ratio > 1.5 {
		t.Errorf("the mask is %.2f times the cracks' area", ratio)
	}
}

func TestWideCracksOnASmallGrainyScanAreFound(t *testing.T) {
	photo, rng := testkit.Photo(t, "chelsea", image.Rect(150, 80, 250, 180)), rand.New(rand.NewPCG(1, 2))
	finely := func(m *pixels.Image) *raster.Planes { return resample.Enlarge(sourceOf(m).Read(pixels.Bounds(m)), 3) }
	good, bad := finely(photo), finely(cracked(photo))
	scan := testkit.Paint(300, 300, 3, pixels.U8, func(x, y, c int) float32 { return (bad.At(c, x, y)+1)/2 + float32(0.015*rng.NormFloat64()) })
	mask, err := Find(t.Context(), testkit.Models(t), sourceOf(scan), usualAmount, func(float64) {})
	if err != nil {
		t.Fatal(err)
	}
	var harm, left float32
	for i, off := range bad.Mix(1, -1, good).Plane(2) {
		if harm += off * off; mask.Pix[i] == 0 {
			left += off * off
		}
	}
	if left > harm/20 {
		t.Errorf("%.2f of the squared error is left", left/harm)
	}
}

func TestSamplesAreFewAndWithinThePicture(t *testing.T) {
	for _, size := range []image.Point{{1, 1}, {768, 769}, {5, 9000}, {6000, 4000}} {
		area := 0
		for _, window := range samples(size) {
			if area += window.Dx() * window.Dy(); window.Empty() || !window.In(image.Rectangle{Max: size}) {
				t.Errorf("%v is sampled at %v", size, window)
			}
		}
		if area == 0 || area > 600_000 {
			t.Errorf("%v is sampled at %d pixels", size, area)
		}
	}
}

func TestAHigherAmountNeverFindsLess(t *testing.T) {
	source, before := sourceOf(cracked(testkit.Photo(t, "astronaut", image.Rect(150, 40, 310, 200)))), make([]byte, 160*160)
	for _, amount := range []float64{0, 0.5, 0.7, 1} {
		mask, err := Find(t.Context(), testkit.Models(t), source, amount, func(float64) {})
		if err != nil {
			t.Fatal(err)
		}
		for i, level := range mask.Pix {
			if level < before[i] {
				t.Fatalf("at %g, pixel %d is lost", amount, i)
			}
		}
		if slices.Equal(mask.Pix, before) {
			t.Errorf("%g finds nothing more", amount)
		}
		before = mask.Pix
	}
}

func TestTheHighestAmountTakesNoEyeForASpotAndNothingWideOnSlightOdds(t *testing.T) {
	// An eye that is so soft as to be a smudge, with and without its brow.
	for brow, spot := range map[float64]bool{0: true, 0.1: false} {
		m := testkit.Paint(128, 128, 3, pixels.U8, func(x, y, _ int) float32 {
			u, v := float64(x-64), float64(y-64)
			return float32(0.7 - 0.12*math.Exp(-(u*u+v*v)/72) - brow*math.Exp(-u*u/800-(v+19)*(v+19)/32))
		})
		mask := pixels.New(128, 128, 1, pixels.U8)
		if err := markSpots(t.Context(), sourceOf(m), mask, 1); err != nil || (testkit.At(mask, 64, 64, 0) == 1) != spot {
			t.Errorf("with a brow of %g: want a spot %v (%v)", brow, spot, err)
		}
	}
	for width, found := range map[int]bool{3: true, 9: false, 14: false} { // An ear is as bright as a flake, and as wide.
		odds := newChart(image.Rect(0, 0, 64, 64), 1)
		odds.limits = limitsOf[network.FindMarks]
		draw.Draw(odds, image.Rect(30, 20, 30+width, 44), image.NewUniform(color.Gray{levelOf(3)}), image.Point{}, draw.Src)
		if mask := mark(pixels.New(64, 64, 1, pixels.U8), []chart{odds}, 1); slices.Max(mask.Pix) > 0 != found {
			t.Errorf("%d pixels wide: want found %v", width, found)
		}
	}
}

func TestWhatIsAMarkAndWhatIsNot(t *testing.T) {
	bell := func(distance, sigma float64) float64 { return math.Exp(-distance * distance / (2 * sigma * sigma)) }
	const middle = 64
	for _, example := range []struct {
		name   string
		amount float64
		found  bool
		value  func(x, y float64, c int) float64 // from the middle
	}{
		{"a scratch right across", 0.5, true, func(x, y float64, _ int) float64 { return 0.5 + 0.2*bell(y-0.01*x, 0.8) }},
		{"a pixel that is hot in blue", 0.5, true, func(x, y float64, c int) float64 { return 0.15 + 0.85*bell(math.Hypot(x, y)+float64(2-c), 0.1) }},
		{"a string of lamps", 0.5, false, func(x, y float64, _ int) float64 {
			from := math.Hypot(math.Remainder(x, 20), y)
			return min(0.1+1.2*bell(from, 1.8)+0.15*bell(from, 5), 1)
		}},
		{"small lamps, close together", 0.5, false, func(x, y float64, _ int) float64 {
			from := math.Hypot(math.Remainder(x, 16), y)
			return min(0.12+1.5*bell(from, 1.4)+0.1*bell(from, 5), 1)
		}},
		{"a white speck in the dark", 0.5, true, func(x, y float64, _ int) float64 { return min(0.12+1.5*bell(math.Hypot(x, y), 1.4), 1) }},
		{"a sensor's spot", 0.9, true, func(x, y float64, _ int) float64 { return 0.7 - 0.1/(1+math.Exp((math.Hypot(x, y)-10)/1.7)) }},
		{"a sensor's spot, at the usual amount", 0.5, false, func(x, y float64, _ int) float64 { return 0.7 - 0.1/(1+math.Exp((math.Hypot(x, y)-10)/1.7)) }},
		{"a deckled edge", 0.5, false, func(x, y float64, _ int) float64 {
			return 0.3 + 0.6*min(max(y+2+2*math.Abs(math.Sin(x/4)), 0), 1) - 0.5*min(max(y-16, 0), 1)
		}},
	} {
		rng := rand.New(rand.NewPCG(1, 2))
		m := testkit.Paint(2*middle, 2*middle, 3, pixels.U8, func(x, y, c int) float32 {
			return float32(example.value(float64(x-middle), float64(y-middle), c) + 0.006*rng.NormFloat64())
		})
		mask, err := Find(t.Context(), testkit.Models(t), sourceOf(m), example.amount, func(float64) {})
		if err != nil || (testkit.At(mask, middle, middle, 0) == 1) != example.found {
			t.Errorf("%s: want found %v (%v)", example.name, example.found, err)
		}
	}
}

func TestAFaintScratchIsFoundOnlyIfItCrossesTheWholePhoto(t *testing.T) {
	photo := testkit.Photo(t, "chelsea", image.Rect(0, 0, 451, 300))
	for name, example := range map[string]struct {
		distance func(x, y float64) float64
		depth    float64
		found    bool
	}{
		"light, along":   {func(x, y float64) float64 { return y - 150 - 0.012*(x-225) }, 0.12, true},
		"dark, down":     {func(x, y float64) float64 { return x - 225 + 0.005*(y-150) }, -0.12, true},
		"half way":       {func(x, y float64) float64 { return math.Hypot(y-150, max(x-280, 0)) }, 0.12, false},
		"a wire's sag":   {func(x, y float64) float64 { return y - 150 + (x-225)*(x-225)/5000 }, -0.12, false},
		"ruled all over": {func(_, y float64) float64 { return math.Remainder(y, 25) }, -0.12, false},
	} {
		m := testkit.Paint(photo.Width, photo.Height, 3, pixels.U8, func(x, y, c int) float32 {
			return testkit.At(photo, x, y, c) + float32(example.depth*math.Exp(-math.Pow(example.distance(float64(x), float64(y)), 2)/1.6))
		})
		mask := pixels.New(m.Width, m.Height, 1, pixels.U8)
		if err := markScratches(t.Context(), sourceOf(m), mask); err != nil || (testkit.At(mask, 225, 150, 0) == 1) != example.found {
			t.Errorf("%s: want found %v (%v)", name, example.found, err)
		}
	}
}
