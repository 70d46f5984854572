package operators

import (
	"image"
	"math"

	"flowrestore/internal/numeric/dct"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/raster"
)

// A block whose coefficients are further than this, in steps, from the table's multiples has been
// edited since it was decoded, or is cut by the border. Its own values are the best guess then.
const offLattice = 0.3

// In steps. A prior that may use the whole interval, half a step each way, smooths real texture to its end.
const leeway = 0.1

// JPEG is the observation that each DCT coefficient lay within half a step of the one stored.
type JPEG struct {
	quantisation *jfif.Quantisation
	observed     *raster.Planes
	stored       []*raster.Planes // each component's coefficients, as the file had them
	offset       []*raster.Planes // those of the observed pixels, less stored
}

// NewJPEG recovers the stored coefficients from decoded pixels, grey or RGB.
func NewJPEG(observed *raster.Planes, q *jfif.Quantisation) *JPEG {
	j := &JPEG{quantisation: q, observed: observed}
	yCbCr := convert(observed, &jfif.ToYCbCr)
	for c := range observed.Channels {
		component := q.Component(c)
		samples := component.Subsample(yCbCr.Slice(c, c+1), true)
		var others []*raster.Planes
		if component.Cell != image.Pt(1, 1) {
			others = append(others, component.Coefficients(component.Sharpen(samples.Clone())))
		}
		plain := component.Coefficients(samples)
		stored := snap(append(others, plain), &q.Tables[c])
		j.stored, j.offset = append(j.stored, stored), append(j.offset, plain.Mix(1, -1, stored))
	}
	return j
}

// snap rounds, block by block, whichever candidate lies nearer to the table's multiples. Which
// one that is depends on how the decoder enlarged the chroma. Where none is near, the first stays as it is.
func snap(candidates []*raster.Planes, table *jfif.Table) *raster.Planes {
	return jfif.EachBlock(candidates[0].Clone(), func(block []float32, stride int) {
		best, nearest := []float32(nil), float32(offLattice)
		for _, whole := range candidates {
			candidate, distance := whole.Pix[len(whole.Pix)-len(block):], float32(0)
			for i := 0; i < len(table) && distance < nearest; i++ {
				steps := candidate[i/8*stride+i%8] / float32(table[i])
				if off := steps - jfif.Round(steps, 1); off*off > distance*distance {
					distance = max(off, -off)
				}
			}
			if distance < nearest {
				best, nearest = candidate, distance
			}
		}
		for i := 0; i < len(table) && best != nil; i++ {
			block[i/8*stride+i%8] = jfif.Round(best[i/8*stride+i%8], float32(table[i]))
		}
	})
}

// Compress returns x as it is after being stored as a JPEG, with chroma enlarged by repetition.
func Compress(x *raster.Planes, q *jfif.Quantisation) *raster.Planes {
	yCbCr := convert(x, &jfif.ToYCbCr).Clone()
	for c := range x.Channels {
		component, channel := q.Component(c), yCbCr.Slice(c, c+1)
		coefficients := component.Coefficients(component.Subsample(channel, true))
		eachCoefficient(coefficients, &q.Tables[c], jfif.Round)
		component.Replicate(channel, jfif.EachBlock(coefficients, dct.Of8.Inverse), 1/jfif.Levels)
	}
	yCbCr.Slice(0, 1).Map(func(v float32) float32 { return v + 0.5/jfif.Levels })
	return convert(yCbCr, &jfif.ToRGB)
}

// Start returns the decoded image.
func (j *JPEG) Start() *raster.Planes { return j.observed.Clone() }

// Gradient returns that of the squared distance, in [-1, 1] units, by which x's coefficients are
// further than `leeway` from the stored ones. Subsampled chroma counts once for each pixel.
func (j *JPEG) Gradient(x *raster.Planes) *raster.Planes {
	gradient := x.Like()
	for c, errors := range j.errors(x) {
		eachCoefficient(errors, &j.quantisation.Tables[c], func(v, step float32) float32 {
			return 2 * (v - min(max(v, -leeway*step), leeway*step))
		})
		j.quantisation.Component(c).Replicate(gradient.Slice(c, c+1), jfif.EachBlock(errors, dct.Of8.Inverse), 1/jfif.Levels)
	}
	return convert(gradient, transpose(jfif.ToYCbCr))
}

// Step moves each of z's coefficients to about the mean, over its interval, of a Gaussian belief
// centred on it. It works in place.
func (j *JPEG) Step(z *raster.Planes, spread float64) *raster.Planes {
	change := z.Like()
	for c, errors := range j.errors(z) {
		variance := float32(spread * spread * jfif.Levels * jfif.Levels)
		if c > 0 {
			variance *= 0.25 // chroma varies about half as much
		}
		eachCoefficient(errors, &j.quantisation.Tables[c], func(v, step float32) float32 {
			u := 2 * v * step / (step*step + 12*variance) // the pulled value, in half steps
			return step*u/(2*root(root(1+u*u*u*u))) - v   // a soft clip to the interval
		})
		j.quantisation.Component(c).Replicate(change.Slice(c, c+1), jfif.EachBlock(errors, dct.Of8.Inverse), 1/jfif.Levels)
	}
	return z.Mix(1, 1, convert(change, &jfif.ToRGB))
}

func root(v float32) float32 { return float32(math.Sqrt(float64(v))) }

// errors returns each component's coefficients of x, less the stored ones.
func (j *JPEG) errors(x *raster.Planes) []*raster.Planes {
	difference := convert(x.Clone().Mix(jfif.Levels, -jfif.Levels, j.observed), &jfif.ToYCbCr)
	errors := make([]*raster.Planes, x.Channels)
	for c := range errors {
		samples := j.quantisation.Component(c).Subsample(difference.Slice(c, c+1), false)
		errors[c] = jfif.EachBlock(samples, dct.Of8.Forward).Mix(1, 1, j.offset[c])
	}
	return errors
}

func eachCoefficient(p *raster.Planes, table *jfif.Table, f func(v, step float32) float32) {
	p.EachRow(func(_, y int, row []float32) {
		for i, v := range row {
			row[i] = f(v, float32(table[y&7*8+i&7]))
		}
	})
}

// convert applies a colour matrix. Grey is its own luma.
func convert(p *raster.Planes, m *[3][3]float32) *raster.Planes {
	if p.Channels == 1 {
		return p
	}
	return p.Transform(m)
}
