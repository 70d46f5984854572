package operators

import (
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/raster"
)

// Luma observes an RGB image's luma everywhere, and its chroma where Hinted, which has one
// channel, is 1. Its output is Y, Cb and Cr.
type Luma struct{ Hinted *raster.Planes }

// Apply implements Linear.
func (l Luma) Apply(x *raster.Planes) *raster.Planes { return l.hide(x.Transform(&jfif.ToYCbCr)) }

// Adjoint implements Linear.
func (l Luma) Adjoint(y *raster.Planes) *raster.Planes {
	return l.hide(y.Clone()).Transform(transpose(jfif.ToYCbCr))
}

// correct measures distance in YCbCr, so that mending the luma leaves the chroma alone.
func (l Luma) correct(z, residual *raster.Planes, mu float64) *raster.Planes {
	return z.Mix(1, float32(1/(1+mu)), l.hide(residual).Transform(&jfif.ToRGB))
}

func (l Luma) hide(yCbCr *raster.Planes) *raster.Planes {
	yCbCr.Slice(1, 3).Multiply(l.Hinted)
	return yCbCr
}

func transpose(m [3][3]float32) *[3][3]float32 {
	for i := range 3 {
		for j := range i {
			m[i][j], m[j][i] = m[j][i], m[i][j]
		}
	}
	return &m
}
