package light

import "math"

// The tables have this many steps to an octave, which keeps their error under a millionth.
const stepBits = 10

// powers raises positive numbers to one exponent, by a table for the fraction and one for the octave.
type powers struct {
	fraction [1<<stepBits + 1]float32
	octave   [1 << 9]float32 // and the sign, which gives 0
}

func powersOf(exponent float64) *powers {
	var p powers
	for i := range p.fraction {
		p.fraction[i] = float32(math.Pow(1+float64(i)/(1<<stepBits), exponent))
	}
	for i := 1; i < 1<<8; i++ {
		p.octave[i] = float32(math.Pow(2, float64(i-127)*exponent))
	}
	return &p
}

func (p *powers) of(v float32) float32 {
	const restBits = 23 - stepBits
	bits := math.Float32bits(v)
	step, rest := bits>>restBits%(1<<stepBits), float32(bits%(1<<restBits))/(1<<restBits)
	return p.octave[bits>>23] * (p.fraction[step] + rest*(p.fraction[step+1]-p.fraction[step]))
}
