package fft

import (
	"image"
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
		checkRealConvolutions(t)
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

// Spectra multiply as a circular convolution does, whatever parts of the frame go in and come out.
func checkRealConvolutions(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, size := range []image.Point{{16, 16}, {48, 16}, {32, 80}, {112, 48}} {
		frame, reach := image.Rectangle{Max: size}.Add(image.Pt(-7, 3)), image.Pt(5, 2)
		plan := NewReal(frame, 2)
		parts := []image.Rectangle{frame, frame.Inset(3), frame.Inset(-2), {frame.Max.Sub(image.Pt(3, 9)), frame.Max}}
		for n := range len(parts) * len(parts) {
			in, out := parts[n/len(parts)], parts[n%len(parts)]
			pix, got := make([]float32, in.Dx()*in.Dy()), make([]float32, out.Dx()*out.Dy())
			for i := range pix {
				pix[i] = rng.Float32() - 0.5
			}
			f, shift := plan.NewSpectrum(), plan.NewSpectrum()
			plan.Forward(f, pix, in)
			plan.Forward(shift, []float32{2}, image.Rect(0, 0, 1, 1).Add(frame.Min.Add(reach)))
			for i := range f.Re {
				product := at(f, i) * at(shift, i)
				f.Re[i], f.Im[i] = float32(real(product)), float32(imag(product))
			}
			plan.Backward(got, out, f)
			for i, v := range got {
				var want float32
				here := out.Min.Add(image.Pt(i%out.Dx(), i/out.Dx()))
				if from := here.Sub(reach).Mod(frame); here.In(frame) && from.In(in) {
					want = 2 * pix[(from.Y-in.Min.Y)*in.Dx()+from.X-in.Min.X]
				}
				if math.Abs(float64(v-want)) > 1e-5 {
					t.Fatalf("%v to %v in %v: %v is %g, want %g", in, out, frame, here, v, want)
				}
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

func BenchmarkReal(b *testing.B) {
	frame := image.Rect(0, 0, benchmarkSide, benchmarkSide)
	plan, pix := NewReal(frame, 1), make([]float32, benchmarkSide*benchmarkSide)
	f := plan.NewSpectrum()
	for b.Loop() {
		plan.Forward(f, pix, frame)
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
