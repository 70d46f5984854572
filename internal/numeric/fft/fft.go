// Package fft is a two-dimensional Fourier transform in float32, of any size.
package fft

/*
#cgo CFLAGS: -O3 -Wall -Wextra -Werror -Wno-unused-parameter -Wno-psabi
#include "columns.h"
*/
import "C"

import (
	"math"

	"flowrestore/internal/numeric/parallel"
)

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
	parallel.Ranges(p.threads, (width+C.FFT_LANES-1)/C.FFT_LANES, func(from, to int) {
		scratch := make([]float32, 4*n*C.FFT_LANES)
		C.fft_columns(first(src.Re), first(src.Im), first(dst.Re), first(dst.Im), C.size_t(n), C.size_t(width),
			C.size_t(from*C.FFT_LANES), C.size_t(min(to*C.FFT_LANES, width)), first(roots), first(scratch))
	})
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
