package operators

import "flowrestore/internal/picture/raster"

// Mask keeps the pixels where Known, which has one channel, is 1, and zeroes those where it is 0.
type Mask struct{ Known *raster.Planes }

// Apply implements Linear.
func (m Mask) Apply(x *raster.Planes) *raster.Planes { return x.Clone().Multiply(m.Known) }

// Adjoint implements Linear.
func (m Mask) Adjoint(y *raster.Planes) *raster.Planes { return m.Apply(y) }

func (m Mask) correct(z, residual *raster.Planes, mu float64) *raster.Planes {
	return z.Mix(1, float32(1/(1+mu)), residual.Multiply(m.Known))
}
