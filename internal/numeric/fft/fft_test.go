package fft

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
)

func TestMatchesTheDefinitionAndInverts(t *testing.T) {
	defer func(usual int) { lanes = usual }(lanes)
	for ; lanes >= 4; lanes /= 2 {
		checkTransforms(t)
	}
}

func checkTransforms(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, size := range [][2]int{{1, 1}, {2, 3}, {16, 8}, {15, 28}, {22, 13}, {36, 10}, {35, 24}} {
		w, h := size[0], size[1]
		plan := NewPlan(w, h, 2)
		f := plan.NewField()
		for i := range f.Re {
			f.Re[i], f.Im[i] = rng.Float32()-0.5, rng.Float32()-0.5
		}
		before := Field{slices.Clone(f.Re), slices.Clone(f.Im)}
		plan.Forward(f)
		for k := range f.Re {
			var want complex128
			for i := range f.Re {
				turns := float64(k%w*(i%w))/float64(w) + float64(k/w*(i/w))/float64(h)
				want += at(before, i) * cmplx.Rect(1, -2*math.Pi*turns)
			}
			if cmplx.Abs(at(f, k)-want) > 1e-4 {
				t.Fatalf("%dx%d: bin %d is %v, want %v", w, h, k, at(f, k), want)
			}
		}
		plan.Backward(f)
		for i := range f.Re {
			if cmplx.Abs(at(f, i)/complex(float64(w*h), 0)-at(before, i)) > 1e-5 {
				t.Fatalf("%dx%d: sample %d did not come back", w, h, i)
			}
		}
	}
}

func at(f Field, i int) complex128 { return complex128(complex(f.Re[i], f.Im[i])) }

const benchmarkSide = 960

func BenchmarkOurs(b *testing.B) {
	plan := NewPlan(benchmarkSide, benchmarkSide, 1)
	f := plan.NewField()
	for b.Loop() {
		plan.Forward(f)
	}
}

// BenchmarkGonum is why this package exists. It leaves out the transposes, in the library's favour.
func BenchmarkGonum(b *testing.B) {
	plan, line := fourier.NewCmplxFFT(benchmarkSide), make([]complex128, benchmarkSide)
	for b.Loop() {
		for range 2 * benchmarkSide {
			plan.Coefficients(line, line)
		}
	}
}
