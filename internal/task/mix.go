package task

import (
	"context"
	"fmt"
	"image"
	"math"

	"flowrestore/core"
	"flowrestore/internal/estimate"
	"flowrestore/internal/network/conditioning"
	"flowrestore/internal/numeric/resample"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

const (
	// Less than these is in every good photo, and is no reason to change one.
	leastNoise    = 2   // on the 0-255 scale
	leastSoftness = 0.5 // in pixels
	goodQuality   = 90  // JPEG's
	// Harming a good photo is worse than leaving a faint fault, so a fault must be this likely.
	likely = 0.8
	// The estimator must find this many times the error of the file's own tables to be believed over them.
	earlierSave = 1.3
)

// mix is the damage that was found in an image, which the network undoes in one call.
type mix struct {
	conditioning.Mix
	noise  noiseModel // as denoise would take it
	coarse coarseGrain
	tables *jfif.Quantisation // of the save that did the damage, if its grid is still there
	// Whether each fault is bad enough to act on.
	noisy, soft, compressed bool
	surelySharp             bool               // even a faint softness is unlikely
	likelySoftness          float64            // times its chance
	saved                   *jfif.Quantisation // the last save, if it was looked for and found
}

// mix measures the image.
func (j *step) mix() (m mix) {
	r := j.reading()
	if j.old {
		r = r.OfPrint()
	}
	m.noise = j.noise()
	m.Noise = r.Noise.Bands.Times(r.Noise.Allowed)
	m.noisy = r.Noise.Confidence == 1 && r.Noise.Deviation(j.source.Channels)*jfif.Levels >= leastNoise
	m.Noise.Clipped, m.coarse = m.noise.bands.Clipped, coarseGrain{r.Noise.Coarse.Reduction, r.Noise.Coarse.Bands}

	m.Softness, m.surelySharp = r.Softness, r.Softness*r.Soft < leastSoftness/2
	m.soft, m.likelySoftness = r.Soft > likely && m.Softness >= leastSoftness, m.Softness*r.Soft

	m.Compression = r.Compression * r.Compressed
	if r.Compressed > 1-likely || j.jpeg != nil {
		m.saved = quantisationOf(j)
	}
	if m.tables = m.saved; m.tables != nil {
		if own := compressionOf(&m.tables.Tables[0]); m.Compression < earlierSave*own {
			m.Compression = own
		} else {
			m.tables = nil
		}
	}
	good := jfif.StandardTables(goodQuality)
	m.compressed = (m.tables != nil || r.Compressed > likely) && m.Compression > compressionOf(&good[0])
	return m
}

func (m mix) figures() figures {
	return merged(m.noise.figures(), figures{"blur": m.likelySoftness}, qualityOf(m.saved))
}

// sharpened returns the mix with only a share of its softness, or more than all of it.
func (m mix) sharpened(share float64) mix {
	m.Softness, m.soft = m.Softness*share, m.soft && share > 0
	m.surelySharp = m.surelySharp || share == 0
	return m
}

func (m mix) isNone() bool { return !m.noisy && !m.soft && !m.compressed }

// isExact reports that, once any faint grain is gone, the image has none of the faults that enlarging would bring out.
func (m mix) isExact() bool { return m.isNone() && m.tables == nil && m.surelySharp }

// inWords lists the faults that are bad enough to act on.
func (m mix) inWords() string {
	var faults []string
	if m.noisy {
		faults = append(faults, "noise "+figure(m.noise.measured))
	}
	if m.soft {
		faults = append(faults, "a blur of "+figure(m.Softness)+" pixels")
	}
	if m.compressed && m.tables != nil {
		faults = append(faults, fmt.Sprintf("the artifacts of JPEG quality %d", estimate.Quality(&m.tables.Tables[0])))
	} else if m.compressed {
		faults = append(faults, "the artifacts of an earlier JPEG")
	}
	return listed(faults)
}

// At this scale the network works at half size, and its finer head does the rest.
const finerScale = 4

// earlyShare is how much of the noise goes before enlarging.
func (j *step) earlyShare(m mix) float64 {
	t := j.tuning().Mix
	return t.EarlyShare * min(max((m.Noise.Level()*jfif.Levels-t.EarlyFrom)/(t.EarlyFull-t.EarlyFrom), 0), 1)
}

// undo restores y, and enlarges it by a scale from 1 to 4. It may reuse y.
func (j *step) undo(ctx context.Context, d core.Denoiser, m mix, y *raster.Planes, scale int) (_ *raster.Planes, err error) {
	if y, m.Noise, err = m.coarse.remove(ctx, d, y, m.Noise); err != nil {
		return nil, err
	}
	if share := j.earlyShare(m); scale > 1 && share > 0 {
		quiet, err := core.Denoiser{Map: d.Map, Rough: true}.Denoise(ctx, y, m.Noise, 1)
		if err != nil {
			return nil, err
		}
		y, m.Noise = y.Mix(float32(1-share), float32(share), quiet), m.Noise.Times(1-share)
	}
	if y.Channels == 1 {
		m.Noise = m.Noise.AsRGB()
	}
	if m.Scale, m.Finer = scale, scale == finerScale; m.Finer {
		m.Scale /= 2 // the part that is done bicubically
	}
	if m.Scale > 1 {
		y = resample.Enlarge(y, m.Scale)
	}
	x, err := core.Direct{Damage: m.Mix, Turns: j.turns(), Seed: j.seed()}.Solve(ctx, d, unobserved{y})
	if err != nil {
		return nil, err
	}
	return m.noise.cast.remove(x), nil
}

// mended is the plan that undoes a mix at the image's own size.
func (j *step) mended(m mix) plan {
	t, did := j.tuning().Mix, "removed "+m.inWords()
	m.Softness *= t.SharpenClean + (t.SharpenNoisy-t.SharpenClean)*min(math.Hypot(m.Noise.Sigma(), 0.7*m.Compression)/t.NoisyFrom, 1)
	solve := func(ctx context.Context, d core.Denoiser, window image.Rectangle) (pixels.Patch, error) {
		x, err := j.undo(ctx, d, m, j.source.Read(window), 1)
		return pixels.Patch{Colour: x}, err
	}
	reach := j.tuning().Reach.Usual
	if !m.soft {
		reach = j.reachFor(conditioning.Sigma(m.Mix))
	}
	return j.withoutPaper(plan{did: did, solve: solve, grain: j.grainOf(m.noise), calls: j.turns(), halo: reach + j.coarseReach(m.coarse)})
}

// unobserved is a problem whose degradation is not known well enough for a data step.
type unobserved struct{ damaged *raster.Planes }

func (u unobserved) Start() *raster.Planes                         { return u.damaged }
func (unobserved) Gradient(x *raster.Planes) *raster.Planes        { return x.Like() }
func (unobserved) Step(z *raster.Planes, _ float64) *raster.Planes { return z }
