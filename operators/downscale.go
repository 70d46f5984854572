package operators

import (
	"image"
	"math"

	"flowrestore/internal/numeric/vector"
	"flowrestore/internal/picture/raster"
)

// Downscale is antialiased bicubic reduction with pixel centres aligned, as Pillow does it.
type Downscale struct {
	small, large image.Rectangle
	across, down []taps // for each small pixel, the large ones that it averages
}

// taps are the weights of consecutive samples.
type taps struct {
	first   int
	weights []float32
}

// NewDownscale prepares the reduction, by a whole factor, that gives the rectangle small.
func NewDownscale(small image.Rectangle, factor int) *Downscale {
	large := raster.Enlarge(small, factor)
	return &Downscale{small, large, bicubic(large.Dx(), small.Dx()), bicubic(large.Dy(), small.Dy())}
}

// Enlarge interpolates bicubically by a whole factor.
func Enlarge(p *raster.Planes, factor int) *raster.Planes {
	large := raster.Enlarge(p.Rect, factor)
	return resample(p, large, bicubic(p.Rect.Dx(), large.Dx()), bicubic(p.Rect.Dy(), large.Dy()))
}

// Apply implements Linear.
func (d *Downscale) Apply(x *raster.Planes) *raster.Planes {
	return resample(x, d.small, d.across, d.down)
}

// Adjoint implements Linear.
func (d *Downscale) Adjoint(y *raster.Planes) *raster.Planes {
	return resample(y, d.large, transposed(d.across, d.large.Dx()), transposed(d.down, d.large.Dy()))
}

// correction is H' (H H' + mu)^-1 residual. H H' is a product of two banded matrices, one for each
// axis. Each gets a share of mu, which is exact at mu = 0 and for flat areas.
func (d *Downscale) correction(residual *raster.Planes, mu float64) *raster.Planes {
	flat := float64(d.small.Dx()) / float64(d.large.Dx())
	share := math.Sqrt(flat*flat+mu) - flat
	across, down := choleskyOfGram(d.across, share), choleskyOfGram(d.down, share)
	residual = down.solve(across.solve(residual.Transposed()).Transposed())
	return d.Adjoint(residual)
}

// bicubic resamples `from` samples to `to` with Keys' kernel (a = -0.5), widened when reducing.
func bicubic(from, to int) []taps {
	ratio := float64(from) / float64(to)
	width := max(ratio, 1)
	all := make([]taps, to)
	for i := range all {
		centre := (float64(i) + 0.5) * ratio
		first, end := max(int(centre-2*width+0.5), 0), min(int(centre+2*width+0.5), from)
		weights := make([]float32, end-first)
		var sum float32
		for j := range weights {
			if u := math.Abs(float64(first+j)+0.5-centre) / width; u < 1 {
				weights[j] = float32((1.5*u-2.5)*u*u + 1)
			} else if u < 2 {
				weights[j] = float32(((-0.5*u+2.5)*u-4)*u + 2)
			}
			sum += weights[j]
		}
		for j := range weights {
			weights[j] /= sum
		}
		all[i] = taps{first, weights}
	}
	return all
}

func transposed(rows []taps, n int) []taps {
	columns := make([]taps, n)
	for i, row := range rows {
		for j, weight := range row.weights {
			column := &columns[row.first+j]
			if column.weights == nil {
				column.first = i
			}
			column.weights = append(column.weights, weight)
		}
	}
	return columns
}

// resample works down the columns, which is quickest, and so turns the smaller image on its side.
func resample(p *raster.Planes, r image.Rectangle, across, down []taps) *raster.Planes {
	if r.Dy() < p.Rect.Dy() {
		return resampleColumns(resampleColumns(p, r.Min.Y, down).Transposed(), r.Min.X, across).Transposed()
	}
	return resampleColumns(resampleColumns(p.Transposed(), r.Min.X, across).Transposed(), r.Min.Y, down)
}

func resampleColumns(p *raster.Planes, top int, down []taps) *raster.Planes {
	out := raster.New(image.Rect(p.Rect.Min.X, top, p.Rect.Max.X, top+len(down)), p.Channels, p.Threads)
	width := p.Rect.Dx()
	out.EachRow(func(c, y int, row []float32) {
		vector.AddRows(row, down[y-top].weights, p.Plane(c)[down[y-top].first*width:], width)
	})
	return out
}
