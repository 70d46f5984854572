// Package fft is a two-dimensional Fourier transform in float32, of any size.
package fft

/*
#cgo CFLAGS: -O3 -Wall -Wextra -Werror -Wno-unused-parameter -Wno-psabi
#include "columns.h"
*/
import "C"

import (
	"math"
	"sync"

	"golang.org/x/sys/cpu"

	"flowrestore/internal/numeric/parallel"
)

// lanes is how many columns are transformed at once. Tests change it.
var lanes = 4

func init() {
	if C.FFT_HAS_AVX2 == 1 && cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		lanes = 8
	}
}

// Field is a complex matrix.
type Field struct{ Re, Im []float32 }

// Plan transforms fields of one size. It is not safe for concurrent use.
type Plan struct {
	Width, Height int
	threads       int
	across, down  []float32 // roots of unity
	between       Field
}

// NewPlan prepares transforms of a size. Those that FastSize returns are the quickest.
func NewPlan(width, height, threads int) *Plan {
	p := &Plan{Width: width, Height: height, threads: threads, across: roots(width), down: roots(height)}
	p.between = p.NewField()
	return p
}

// FastSize returns a size from n up that has only small factors. It avoids multiples of 256,
// whose columns all fall in the same few cache sets.
func FastSize(n int) int {
	for size := (n + 15) / 16 * 16; ; size += 16 {
		rest := size
		for _, factor := range []int{2, 3, 5, 7} {
			for rest%factor == 0 {
				rest /= factor
			}
		}
		if rest == 1 && size%256 != 0 {
			return size
		}
	}
}

// NewField allocates a zeroed field of the plan's size.
func (p *Plan) NewField() Field {
	return Field{make([]float32, p.Width*p.Height), make([]float32, p.Width*p.Height)}
}

// Forward transforms f in place.
func (p *Plan) Forward(f Field) {
	p.columns(p.between, f, p.down, p.Width)
	p.columns(f, p.between, p.across, p.Height)
}

// Backward undoes Forward, but for a factor of Width*Height.
func (p *Plan) Backward(f Field) { p.Forward(Field{f.Im, f.Re}) }

func (p *Plan) columns(dst, src Field, roots []float32, width int) {
	n := len(roots) / 2
	re, im, outRe, outIm := first(src.Re), first(src.Im), first(dst.Re), first(dst.Im)
	parallel.Ranges(p.threads, (width+lanes-1)/lanes, func(from, to int) {
		scratch, release := scratchFor(roots)
		defer release()
		left, right := C.size_t(from*lanes), C.size_t(min(to*lanes, width))
		if lanes == 8 {
			C.fft_columns_8(re, im, outRe, outIm, C.size_t(n), C.size_t(width), left, right, first(roots), scratch)
		} else {
			C.fft_columns_4(re, im, outRe, outIm, C.size_t(n), C.size_t(width), left, right, first(roots), scratch)
		}
	})
}

var scratches = sync.Pool{New: func() any { return new([]float32) }}

// scratchFor lends room for two lines of points.
func scratchFor(roots []float32) (_ *C.float, release func()) {
	room := scratches.Get().(*[]float32)
	if n := 2 * len(roots) * lanes; len(*room) < n {
		*room = make([]float32, n)
	}
	return first(*room), func() { scratches.Put(room) }
}

func first(s []float32) *C.float { return (*C.float)(&s[0]) }

func roots(n int) []float32 {
	table := make([]float32, 2*n)
	for k := range n {
		sin, cos := math.Sincos(-2 * math.Pi * float64(k) / float64(n))
		table[2*k], table[2*k+1] = float32(cos), float32(sin)
	}
	return table
}
