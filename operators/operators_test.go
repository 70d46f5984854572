package operators

import (
	"context"
	"image"
	"math"
	"math/rand/v2"
	"testing"

	"flowrestore/internal/numeric/kernel"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/raster"
	"flowrestore/internal/picture/testkit"
)

const trials = 12

type example struct {
	operator Linear
	x        *raster.Planes
}

func randomRect(rng *rand.Rand) image.Rectangle {
	return image.Rect(0, 0, 1+rng.IntN(30), 1+rng.IntN(30)).Add(image.Pt(rng.IntN(40), rng.IntN(40)))
}

func randomMask(rng *rand.Rand, r image.Rectangle) *raster.Planes {
	return testkit.Random(rng, r, 1).Map(func(v float32) float32 { return float32(math.Ceil(float64(v))) })
}

func linearExamples(rng *rand.Rand) map[string]example {
	r, channels, factor := randomRect(rng), 1+2*rng.IntN(2), 2+rng.IntN(3)
	examples := map[string]example{
		"downscale": {NewDownscale(r, factor), testkit.Random(rng, raster.Enlarge(r, factor), channels)},
		"mask":      {Mask{randomMask(rng, r)}, testkit.Random(rng, r, channels)},
		"luma":      {Luma{randomMask(rng, r)}, testkit.Random(rng, r, 3)},
	}
	for name, k := range map[string]*raster.Planes{
		"gaussian": kernel.Gaussian(2 * rng.Float64()),
		"defocus":  kernel.Disc(0.5 + 3*rng.Float64()),
		"motion":   kernel.Line(1+9*rng.Float64(), 360*rng.Float64()),
		"shake":    kernel.Shake(3+rng.IntN(12), 1, rng),
	} {
		blur := NewBlur(k, r, r, 1)
		examples[name] = example{blur, testkit.Random(rng, blur.Domain(), channels)}
	}
	return examples
}

func like(rng *rand.Rand, p *raster.Planes) *raster.Planes {
	return testkit.Random(rng, p.Rect, p.Channels)
}

func squaredDistance(a, b *raster.Planes) float64 {
	d := a.Clone().Mix(1, -1, b)
	return testkit.Dot(d, d)
}

func TestAdjoints(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range trials {
		for name, e := range linearExamples(rng) {
			hx := e.operator.Apply(e.x)
			y := like(rand.New(rand.NewPCG(2, uint64(len(hx.Pix)))), hx)
			if left, right := testkit.Dot(hx, y), testkit.Dot(e.x, e.operator.Adjoint(y)); math.Abs(left-right) > 1e-4 {
				t.Errorf("%s on %v: <Hx, y> = %g but <x, H'y> = %g", name, e.x.Rect, left, right)
			}
		}
	}
}

// checkGradient compares with a central difference along the gradient itself and along a random direction.
func checkGradient(t *testing.T, name string, x, gradient *raster.Planes, h float32, loss func(*raster.Planes) float64) {
	t.Helper()
	norm := math.Sqrt(testkit.Dot(gradient, gradient))
	for _, direction := range []*raster.Planes{gradient.Clone(), x.Like().AddNoise(1, 7, 0)} {
		direction.Scale(float32(1 / math.Sqrt(testkit.Dot(direction, direction)+1e-20)))
		want := (loss(x.Clone().Mix(1, h, direction)) - loss(x.Clone().Mix(1, -h, direction))) / float64(2*h)
		if got := testkit.Dot(gradient, direction); !(math.Abs(got-want) <= 0.01*norm+1e-6) {
			t.Errorf("%s on %v: the gradient gives %g, finite differences %g", name, x.Rect, got, want)
		}
	}
}

func TestGaussianGradients(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for range trials {
		for name, e := range linearExamples(rng) {
			y := e.operator.Apply(e.x).AddNoise(0.5, 1, 0)
			checkGradient(t, name, e.x, Gaussian{Operator: e.operator, Observed: y}.Gradient(e.x), 0.1,
				func(x *raster.Planes) float64 { return squaredDistance(e.operator.Apply(x), y) })
		}
	}
}

func TestPoissonGradient(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for range trials {
		r := randomRect(rng)
		blur := NewBlur(kernel.Gaussian(1), r, r, 1)
		x := testkit.Random(rng, blur.Domain(), 3).Scale(0.7)
		y := like(rng, blur.Apply(x))
		checkGradient(t, "poisson", x, Poisson{Operator: blur, Observed: y, Peak: 20}.Gradient(x), 0.05, func(x *raster.Planes) (sum float64) {
			for i, v := range blur.Apply(x).Pix {
				rate := float64(v+1) / 2
				sum += rate - float64(y.Pix[i]+1)/2*math.Log(rate)
			}
			return sum
		})
	}
}

func TestPhaseGradient(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for range trials {
		x := testkit.Random(rng, image.Rectangle{Max: randomRect(rng).Size()}, 3)
		y := Magnitudes(like(rng, x))
		checkGradient(t, "phase", x, NewPhase(context.Background(), y, 0).Gradient(x), 0.02,
			func(x *raster.Planes) float64 { return squaredDistance(Magnitudes(x), y) })
	}
}

func randomQuantisation(rng *rand.Rand) *jfif.Quantisation {
	return &jfif.Quantisation{Tables: jfif.StandardTables(10 + rng.IntN(30)),
		Subsampling: image.Pt(1+rng.IntN(2), 1+rng.IntN(2)), Origin: image.Pt(rng.IntN(16), rng.IntN(16))}
}

func TestJPEGGradient(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	for range trials {
		q := randomQuantisation(rng)
		y := Compress(testkit.Random(rng, randomRect(rng), 1+2*rng.IntN(2)), q)
		j, x := NewJPEG(y, q), y.Clone().AddNoise(0.3, 2, 0)
		checkGradient(t, "jpeg", x, j.Gradient(x), 0.002, func(x *raster.Planes) (sum float64) {
			for c, errors := range j.errors(x) {
				eachCoefficient(errors, &q.Tables[c], func(v, step float32) float32 { return max(max(v, -v)-leeway*step, 0) / jfif.Levels })
				cell := q.Component(c).Cell
				sum += testkit.Dot(errors, errors) * float64(cell.X*cell.Y)
			}
			return sum
		})
	}
}

func TestJPEGStepEndsInsideEveryInterval(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	for range trials {
		q := randomQuantisation(rng)
		y := Compress(testkit.Random(rng, image.Rect(0, 0, 48, 32).Add(q.Origin), 3), q)
		if off := testkit.Farthest(Compress(NewJPEG(y, q).Step(like(rng, y).Mix(0.5, 1, y), 0.02), q), y); off > 1e-4 {
			t.Errorf("compressing the step's result is off by %g with %+v", off, q.Subsampling)
		}
	}
}

func TestNoiselessStepsAgreeWithTheObservation(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	for range trials {
		examples := linearExamples(rng)
		for _, name := range []string{"downscale", "mask", "luma"} {
			e := examples[name]
			y := e.operator.Apply(e.x)
			if off := testkit.Farthest(e.operator.Apply(Gaussian{Operator: e.operator, Observed: y}.Step(like(rng, e.x), 1)), y); off > 1e-4 {
				t.Errorf("%s on %v is off by %g", name, e.x.Rect, off)
			}
		}
	}
}

func TestBlurStepIsTheMinimumInsideAndNearlySoAtTheBorders(t *testing.T) {
	const noise, spread = 0.05, 0.2
	rng, r := rand.New(rand.NewPCG(9, 9)), image.Rect(0, 0, 96, 80)
	blur := NewBlur(kernel.Line(7, 30), r, r, 1)
	z := testkit.Random(rng, blur.Domain(), 3)
	problem := Gaussian{Operator: blur, Observed: blur.Apply(like(rng, z)), Noise: noise}
	slope := func(x *raster.Planes, part image.Rectangle) float64 {
		g := problem.Gradient(x).Mix(1/(noise*noise), 2/(spread*spread), x.Clone().Mix(1, -1, z)).Window(part)
		return math.Sqrt(testkit.Dot(g, g))
	}
	x := problem.Step(z.Clone(), spread)
	if inside, all := slope(x, r.Inset(12))/slope(z, r.Inset(12)), slope(x, z.Rect)/slope(z, z.Rect); inside > 1e-4 || all > 0.05 {
		t.Errorf("the objective's gradient fell only to %g inside, and %g over all", inside, all)
	}
}

func TestBlurIsConvolutionAndNotCorrelation(t *testing.T) {
	k := raster.New(image.Rect(-2, -1, 3, 2), 1, 1)
	k.Set(0, 2, 1, 1)
	blur := NewBlur(k, image.Rect(0, 0, 9, 9), image.Rectangle{}, 1)
	x := raster.New(blur.Domain(), 1, 1)
	x.Set(0, 4, 4, 1)
	if got := blur.Apply(x).At(0, 6, 5); math.Abs(float64(got)-1) > 1e-5 {
		t.Errorf("a point of light at (4, 4) gives %g at (6, 5)", got)
	}
}
