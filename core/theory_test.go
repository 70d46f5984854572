package core

import (
	"context"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"flowrestore/internal/picture/grain"
	"flowrestore/internal/picture/raster"
	"flowrestore/internal/picture/testkit"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.12g, want %.12g within %g", what, got, want, tolerance)
	}
}

// gain is the paper's Lambda(s, t).
func gain(g Gaussian, s, t float64) float64 { return 1 + (1-s)*g.slope(s, t) }

func TestTheorem1EndpointsAndMonotoneGain(t *testing.T) {
	for _, p := range []float64{0.2, 0.5, 1} {
		for _, s := range []float64{0.1, 0.5, 0.9} {
			g, variance := Gaussian{p}, s*s*p*p+(1-s)*(1-s)
			near(t, "the gain at t=s", gain(g, s, s), s*p*p/variance, 1e-12)
			near(t, "the gain at t=1", gain(g, s, 1), p/math.Sqrt(variance), 1e-12)
			for i := range 50 {
				if from, to := ahead(s, float64(i)/50), ahead(s, float64(i+1)/50); gain(g, s, to) <= gain(g, s, from) {
					t.Errorf("p=%g s=%g: the gain does not rise from t=%g to %g", p, s, from, to)
				}
			}
		}
	}
}

// The denoiser itself, on samples, must lie on D(P) = D* + (P* - P)².
func TestTheorem1OptimalCurve(t *testing.T) {
	const p, sigma = 0.5, 0.4
	clean := raster.New(image.Rect(0, 0, 300, 300), 3, 1).AddNoise(p, 1, 0)
	noisy := clean.Clone().AddNoise(sigma, 1, 1)
	leastDistortion, widestGap := p*p*sigma*sigma/(p*p+sigma*sigma), p-p*p/math.Hypot(p, sigma)
	n, last := float64(len(clean.Pix)), math.Inf(1)
	for _, lookahead := range []float64{0, 0.25, 0.5, 0.75, 1} {
		x, err := Denoiser{Map: Gaussian{p}, Lookahead: lookahead}.Denoise(context.Background(), noisy, grain.White(sigma), 0)
		if err != nil {
			t.Fatal(err)
		}
		gap := p - math.Sqrt(testkit.Dot(x, x)/n) // the Wasserstein distance between centred Gaussians
		x.Mix(1, -1, clean)
		near(t, "the distortion", testkit.Dot(x, x)/n, leastDistortion+(widestGap-gap)*(widestGap-gap), 1e-3)
		if lookahead == 0 {
			near(t, "the gap at t=0", gap, widestGap, 2e-3)
		}
		if gap >= last {
			t.Errorf("the gap rose to %g at lookahead %g", gap, lookahead)
		}
		last = gap
	}
	near(t, "the gap at t=1", last, 0, 2e-3)
}

func TestFlowMapIdentities(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		g := Gaussian{0.1 + 0.9*rng.Float64()}
		flow := func(s, t float64) float64 { return 1 + (t-s)*g.slope(s, t) } // X(x) = flow * x
		times := []float64{rng.Float64(), rng.Float64(), rng.Float64()}
		slices.Sort(times)
		s, u, end := times[0], times[1], times[2]
		const h = 1e-6
		near(t, "the semigroup", flow(u, end)*flow(s, u), flow(s, end), 1e-12)
		near(t, "the Lagrangian form", (flow(s, end+h)-flow(s, end-h))/(2*h), g.slope(end, end)*flow(s, end), 1e-7)
		near(t, "the Eulerian form", (flow(s+h, end)-flow(s-h, end))/(2*h), -flow(s, end)*g.slope(s, s), 1e-6)
	}
}

func TestDeterministicIterationReachesTikhonov(t *testing.T) {
	const rows, columns, s, rate = 4, 6, 0.7, 0.3
	rng, g := rand.New(rand.NewPCG(2, 2)), Gaussian{0.8}
	h, y := mat.NewDense(rows, columns, nil), mat.NewVecDense(rows, []float64{0.3, -1, 0.5, 0.8})
	h.Apply(func(int, int, float64) float64 { return rng.Float64() - 0.5 }, h)
	for _, lookahead := range []float64{0, 0.5, 1} {
		got, err := algorithm1(make([]float64, columns), slices.Repeat([]iteration{{s, rate}}, 1000),
			func(x []float64) []float64 {
				var residual, gradient mat.VecDense
				residual.MulVec(h, mat.NewVecDense(columns, x))
				residual.SubVec(&residual, y)
				gradient.MulVec(h.T(), &residual)
				return gradient.RawVector().Data
			},
			func(int) []float64 { return make([]float64, columns) },
			func(x []float64, s float64) ([]float64, error) {
				var v mat.VecDense
				v.ScaleVec(g.slope(s, ahead(s, lookahead)), mat.NewVecDense(columns, x))
				return v.RawVector().Data, nil
			})
		if err != nil {
			t.Fatal(err)
		}
		var normal mat.Dense
		var right, want mat.VecDense
		normal.Mul(h.T(), h)
		for i := range columns {
			normal.Set(i, i, normal.At(i, i)+(1/(s*gain(g, s, ahead(s, lookahead)))-1)/rate)
		}
		right.MulVec(h.T(), y)
		if err := want.SolveVec(&normal, &right); err != nil {
			t.Fatal(err)
		}
		for i, v := range got {
			near(t, "the fixed point", v, want.AtVec(i), 1e-10)
		}
	}
}

// mixture is the flow map, integrated numerically, to two Gaussians at ±mode on each axis.
type mixture struct{ Gaussian }

const mode = 2

func (m mixture) instant(x, t float64) float64 {
	variance := math.Pow(m.spread(t), 2)
	centre := mode * math.Tanh(x*t*mode/variance)
	return centre + m.slope(t, t)*(x-t*centre)
}

func (m mixture) Velocity(_ context.Context, x *raster.Planes, at Times) (*raster.Planes, error) {
	const steps = 40
	h := (at.T - at.S) / steps
	return x.Clone().Map(func(start float32) float32 {
		u, mean := float64(start), 0.0
		for i := range steps { // Runge-Kutta
			t := at.S + float64(i)*h
			k1 := m.instant(u, t)
			k2 := m.instant(u+h/2*k1, t+h/2)
			k3 := m.instant(u+h/2*k2, t+h/2)
			slope := (k1 + 2*k2 + 2*k3 + m.instant(u+h*k3, t+h)) / 6
			u, mean = u+h*slope, mean+slope/steps
		}
		return float32(mean)
	}), nil
}

func TestMixtureCurveIsMonotoneAndRecoversBothModes(t *testing.T) {
	const width, sigma = 0.3, 7.0 / 3 // s = 0.3
	clean := raster.New(image.Rect(0, 0, 50, 40), 3, 1).AddNoise(width, 3, 0)
	for i := range clean.Pix {
		clean.Pix[i] += float32(i%2*2-1) * mode
	}
	noisy, sorted := clean.Clone().AddNoise(sigma, 3, 1), slices.Sorted(slices.Values(clean.Pix))
	lastDistortion, lastDistance := 0.0, math.Inf(1)
	var between []float64
	for _, lookahead := range []float64{0, 0.25, 0.5, 0.75, 1} {
		x, err := Denoiser{Map: mixture{Gaussian{width}}, Lookahead: lookahead}.Denoise(context.Background(), noisy, grain.White(sigma), 0)
		if err != nil {
			t.Fatal(err)
		}
		var distortion, distance, low, high float64
		n := float64(len(x.Pix))
		for i, v := range slices.Sorted(slices.Values(x.Pix)) {
			distortion += math.Pow(float64(x.Pix[i]-clean.Pix[i]), 2) / n
			distance += math.Pow(float64(v-sorted[i]), 2) / n
			if math.Abs(float64(v)+mode) < 3*width {
				low += 1 / n
			} else if math.Abs(float64(v)-mode) < 3*width {
				high += 1 / n
			}
		}
		if distortion <= lastDistortion || distance >= lastDistance {
			t.Errorf("at lookahead %g the curve turns back: distortion %g, distance %g", lookahead, distortion, distance)
		}
		if lookahead == 1 {
			near(t, "the share in the lower mode", low, 0.5, 0.03)
			near(t, "the share in the upper mode", high, 0.5, 0.03)
		}
		lastDistortion, lastDistance, between = distortion, distance, append(between, 1-low-high)
	}
	if between[0] < 0.3 {
		t.Errorf("the posterior mean leaves only %g between the modes, so the test shows nothing", between[0])
	}
}
