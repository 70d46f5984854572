// Package light relates encoded values to the quantity that a blur mixed.
package light

// Curve takes values in [-1, 1] units to what was blurred, where black is near 0 and white is 1.
// It is a power law, straight below black.
type Curve int

// An editor's filter mixes encoded values, and a lens mixes light. Halfway is not far wrong for either.
const (
	Encoded Curve = iota
	Halfway
	Linear
)

// law is a curve's exponent, and tables for it and for its inverse.
type law struct {
	exponent float32
	to, from *powers
}

func lawOf(exponent float64) law {
	return law{float32(exponent), powersOf(exponent), powersOf(1 / exponent)}
}

var laws = [...]law{Encoded: lawOf(1), Halfway: lawOf(1.7), Linear: lawOf(2.4)}

// sRGB's offset, which keeps the slope at black above 0.
const (
	offset  = 0.055
	black   = offset / (1 + offset)
	perUnit = 0.5 / (1 + offset)
)

func base(v float32) float32 { return black + (v+1)*perUnit }

// To returns what a value stands for.
func (c Curve) To(v float32) float32 {
	if c == Encoded {
		return base(v)
	}
	if v < -1 {
		return c.To(-1) + (v+1)*c.Slope(-1)
	}
	return laws[c].to.of(base(v))
}

// Slope is the derivative of To.
func (c Curve) Slope(v float32) float32 {
	if c == Encoded {
		return perUnit
	}
	at := base(max(v, -1))
	return laws[c].exponent * perUnit * laws[c].to.of(at) / at
}

// Inverse returns the function that undoes To.
func (c Curve) Inverse() func(float32) float32 {
	least, slope := c.To(-1), c.Slope(-1)
	return func(amount float32) float32 {
		if amount < least {
			return (amount-least)/slope - 1
		}
		return (laws[c].from.of(amount)-black)/perUnit - 1
	}
}

// Clipped reports whether a value may have been brighter than the file's white. Noise and JPEG
// leave such values up to about five 8-bit steps short of it. Floats beyond white are not clipped.
func Clipped(v float32) bool { return v > 0.96 && v <= 1 }

// Clipping is 1 for a value that is Clipped, and else 0.
func Clipping(v float32) float32 {
	if Clipped(v) {
		return 1
	}
	return 0
}
