package operators

import (
	"image"
	"math"

	"flowrestore/internal/numeric/resample"
	"flowrestore/internal/picture/raster"
)

// Downscale is antialiased bicubic reduction with pixel centres aligned, as Pillow does it.
type Downscale struct {
	small, large         image.Rectangle
	across, down         []resample.Taps // for each small pixel, the large ones that it averages
	backAcross, backDown []resample.Taps // the transposes
}

// NewDownscale prepares the reduction, by a whole factor, that gives the rectangle small.
func NewDownscale(small image.Rectangle, factor int) *Downscale {
	large := raster.Enlarge(small, factor)
	across, down := resample.Bicubic(large.Dx(), small.Dx()), resample.Bicubic(large.Dy(), small.Dy())
	return &Downscale{small, large, across, down, transposed(across, large.Dx()), transposed(down, large.Dy())}
}

// Enlarge interpolates bicubically by a whole factor.
func Enlarge(p *raster.Planes, factor int) *raster.Planes { return resample.Enlarge(p, factor) }

// Apply implements Linear.
func (d *Downscale) Apply(x *raster.Planes) *raster.Planes {
	return resample.Apply(x, d.small, d.across, d.down)
}

// Adjoint implements Linear.
func (d *Downscale) Adjoint(y *raster.Planes) *raster.Planes {
	return resample.Apply(y, d.large, d.backAcross, d.backDown)
}

// correct adds H' (H H' + mu)^-1 residual. H H' is a product of two banded matrices, one for each
// axis. Each gets a share of mu, which is exact at mu = 0 and for flat areas.
func (d *Downscale) correct(z, residual *raster.Planes, mu float64) *raster.Planes {
	flat := float64(d.small.Dx()) / float64(d.large.Dx())
	share := math.Sqrt(flat*flat+mu) - flat
	across, down := choleskyOfGram(d.across, share), choleskyOfGram(d.down, share)
	residual = down.solve(across.solve(residual.Transposed()).Transposed())
	return resample.Add(z, residual, d.backAcross, d.backDown)
}

func transposed(rows []resample.Taps, n int) []resample.Taps {
	columns := make([]resample.Taps, n)
	for i, row := range rows {
		for j, weight := range row.Weights {
			column := &columns[row.First+j]
			if column.Weights == nil {
				column.First = i
			}
			column.Weights = append(column.Weights, weight)
		}
	}
	return columns
}
