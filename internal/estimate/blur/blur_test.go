package blur

import (
	"context"
	"errors"
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"runtime"
	"testing"

	"flowrestore/internal/estimate/frame"
	"flowrestore/internal/numeric/kernel"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
	"flowrestore/internal/picture/testkit"
	"flowrestore/operators"
)

var suit = image.Rect(100, 200, 324, 424)

// blurred returns the part r of the astronaut, mirrored as far as it takes, under a kernel and noise.
func blurred(t testing.TB, r image.Rectangle, k *raster.Planes, noise float64) *pixels.Source {
	photo := pixels.NewSource(testkit.Photo(t, "astronaut", image.Rectangle{}), nil, false, 1)
	blur := operators.NewBlur(k, r, r, 1)
	y := blur.Apply(photo.Read(photo.Bounds()).Mirrored(blur.Domain())).AddNoise(noise/jfif.Levels, 1, 0)
	m := pixels.New(r.Dx(), r.Dy(), 3, pixels.U8)
	pixels.Write(m, r.Min, pixels.Patch{Colour: y}, r, false)
	return pixels.NewSource(m, nil, false, runtime.GOMAXPROCS(0))
}

func look(source *pixels.Source) *Scene { return Look(source, source.Bounds(), nil, 1.5/jfif.Levels) }

func shakeOf(size int) *raster.Planes { return kernel.Shake(size, 0.6, rand.New(rand.NewPCG(3, 3))) }

func TestEachKindIsFound(t *testing.T) {
	for _, example := range []struct {
		truth Blur
		view  image.Rectangle
		plain bool
	}{
		{Blur{Kind: Sharp}, suit, false},
		{Blur{Kind: Soft, Size: 1.4}, suit, false},
		{Blur{Kind: Defocus, Size: 4}, suit, true},
		{Blur{Kind: Defocus, Size: 11}, suit, true},
		{Blur{Kind: Shake, Taps: shakeOf(17)}, suit, true},
		{Blur{Kind: Shake, Taps: shakeOf(61)}, image.Rect(0, 0, 448, 448), true},
	} {
		truth := example.truth.Kernel()
		scene := look(blurred(t, example.view, truth, 1))
		got, plain, err := scene.FindPlain(context.Background())
		if !plain {
			got, err = scene.Find(context.Background())
		}
		if like := likeness(got.Kernel(), truth); err != nil || got.Kind != example.truth.Kind || like < 0.8 || plain != example.plain {
			t.Errorf("kind %d of %d pixels came out as kind %d, with likeness %.2f; plain: %v; error: %v",
				example.truth.Kind, kernel.Span(truth), got.Kind, like, plain, err)
		}
	}
}

func TestAShakeIsFoundThoughTheWidestGuessAtItsSizeFails(t *testing.T) {
	truth := kernel.Shake(55, 0.3, rand.New(rand.NewPCG(7, 1)))
	got, err := look(blurred(t, image.Rect(0, 100, 456, 556), truth, 4)).Find(t.Context())
	if like := likeness(got.Kernel(), truth); err != nil || like < 0.85 {
		t.Errorf("got kind %d, with likeness %.2f; error: %v", got.Kind, like, err)
	}
}

func TestAShakeThatClippingHidesIsNotGuessedAt(t *testing.T) {
	truth := shakeOf(21)
	source := blurred(t, suit, truth, 1)
	bright := source.Read(source.Bounds()).Map(func(v float32) float32 { return 1.5*(v+1) - 1 })
	pixels.Write(source.Image, image.Point{}, pixels.Patch{Colour: bright}, bright.Rect, false)
	got, err := look(source).Find(t.Context())
	if err != nil || got.Kind != Unsure && likeness(got.Kernel(), truth) < 0.8 {
		t.Errorf("got kind %d, with likeness %.2f; error: %v", got.Kind, likeness(got.Kernel(), truth), err)
	}
}

func TestOnlyTheRightKernelIsLikely(t *testing.T) {
	path := shakeOf(21)
	scene := look(blurred(t, suit, path, 1))
	if got := scene.Confidence(Blur{Kind: Shake, Taps: path}); got < Sure {
		t.Errorf("the true kernel has a chance of %.2f", got)
	}
	wispy := shakeOf(35).Mix(0.35, 0.65, kernel.Gaussian(1).Window(shakeOf(35).Rect))
	for name, k := range map[string]*raster.Planes{"turned": path.Transposed(), "too wide": shakeOf(45), "a dot with wisps": wispy} {
		if got := scene.Confidence(Blur{Kind: Shake, Taps: k}); got >= Likely {
			t.Errorf("%s: a chance of %.2f", name, got)
		}
	}
}

func TestASharpSubjectOnAStreakedGroundIsNotShaken(t *testing.T) {
	source, subject := blurred(t, suit, kernel.Line(15, 0), 1), image.Rect(70, 70, 150, 150)
	pixels.Write(source.Image, image.Point{}, pixels.Patch{Colour: blurred(t, suit, dot(), 1).Read(subject)}, subject, false)
	if got, err := look(source).Find(t.Context()); err != nil || got.Kind != Sharp && got.Kind != Unsure {
		t.Errorf("got kind %d, with a chance of %.2f; error: %v", got.Kind, got.Confidence, err)
	}
}

func TestNoiseAndPatternsAreNotPlainBlur(t *testing.T) {
	painted := func(value func(x, y int) float64) *pixels.Source {
		return pixels.NewSource(testkit.Paint(128, 128, 1, pixels.U8, func(x, y, _ int) float32 { return float32(value(x, y)) }), nil, false, 1)
	}
	for name, source := range map[string]*pixels.Source{
		"noise":  blurred(t, suit, dot(), 25),
		"flat":   painted(func(int, int) float64 { return 0.5 }),
		"white":  painted(func(int, int) float64 { return 1 }),
		"a ramp": painted(func(x, y int) float64 { return float64(x+y) / 256 }),
		"blinds": painted(func(_, y int) float64 { return 0.3 + 0.4*float64(y/5%2) }),
	} {
		if got, plain, err := look(source).FindPlain(context.Background()); plain || err != nil {
			t.Errorf("%s came out as kind %d; error: %v", name, got.Kind, err)
		}
	}
}

func TestRoundBlursAreRefinedTowardsTheTruth(t *testing.T) {
	for _, example := range []struct {
		kind             Kind
		truth, given, to float64
	}{{Defocus, 4, 4.8, 0.15}, {Defocus, 4, 3.3, 0.15}, {Soft, 1.6, 2.4, 0.5}, {Soft, 1.8, 1.1, 0.5}} {
		scene := look(blurred(t, suit, Blur{Kind: example.kind, Size: example.truth}.Kernel(), 1))
		if got := scene.Refine(context.Background(), Blur{Kind: example.kind, Size: example.given}); math.Abs(got.Size-example.truth) > example.to {
			t.Errorf("%+v came out as %.2f", example, got.Size)
		}
	}
}

func TestFindStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := look(blurred(t, suit, shakeOf(17), 1)).Find(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// BenchmarkFind times all that comes before a blind deblurring. It is to stay under 5 seconds on two cores.
func BenchmarkFind(b *testing.B) {
	for _, example := range [][3]int{{512, 512, 21}, {6000, 4000, 21}, {6000, 4000, 99}} {
		b.Run(fmt.Sprintf("%dx%d,shake=%d", example[0], example[1], example[2]), func(b *testing.B) {
			// The mirrored photo repeats every 1024 pixels, and so does its blur.
			tile := blurred(b, image.Rect(0, 0, 1024, 1024), shakeOf(example[2]), 1)
			source := *tile
			source.Image = pixels.New(example[0], example[1], 3, pixels.U8)
			for y := range source.Image.Height {
				for row := pixels.Row(source.Image, y); len(row) > 0; {
					row = row[copy(row, pixels.Row(tile.Image, y%1024)):]
				}
			}
			for b.Loop() {
				scene := Look(&source, frame.Exactly(&source), nil, 1.5/jfif.Levels)
				found, err := scene.Find(context.Background())
				if err != nil || found.Kind != Shake {
					b.Fatalf("found kind %d; error: %v", found.Kind, err)
				}
				scene.Curve(found.Taps)
				scene.Misfit(found.Taps)
			}
		})
	}
}
