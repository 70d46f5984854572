package task

import (
	"context"
	"fmt"
	"image"
	"math"
	"strings"

	"flowrestore/core"
	"flowrestore/internal/estimate"
	"flowrestore/internal/numeric/resample"
	"flowrestore/internal/picture/grain"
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
	likely = 0.9
	// The gauge must find this many times the error of the file's own tables to be believed over them.
	earlierSave = 1.3
)

// mix is the damage that was found in an image, which the network undoes in one call.
type mix struct {
	grain.Mix
	coarse coarseGrain
	tables *jfif.Quantisation // of the save that did the damage, if its grid is still there
	// Whether each fault is bad enough to act on.
	noisy, soft, compressed bool
	surelySharp             bool // even a faint softness is unlikely
}

// mix measures the image, and notes the figures for the report.
func (j *Job) mix() (m mix) {
	r, noise := j.reading(), j.noise()
	m.Noise = r.Noise.Bands.Times(r.Noise.Confidence)
	m.noisy = r.Noise.Confidence == 1 && r.Noise.Deviation(j.source.Channels)*jfif.Levels >= leastNoise
	m.Noise.Clipped, m.coarse = noise.bands.Clipped, coarseGrain{r.Noise.Coarse.Reduction, r.Noise.Coarse.Bands}

	m.Softness, m.surelySharp = r.Softness, r.Softness*r.Soft < leastSoftness/2
	m.soft, j.estimates["blur"] = r.Soft > likely && m.Softness >= leastSoftness, m.Softness*r.Soft

	m.Compression = r.Compression * r.Compressed
	if r.Compressed > 1-likely || j.jpeg != nil {
		m.tables = quantisationOf(j)
	}
	if m.tables != nil {
		j.estimates["quality"] = float64(estimate.Quality(&m.tables.Tables[0]))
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

func compressionOf(table *jfif.Table) float64 {
	sigma, _ := grain.Compressed(lowStep(table))
	return sigma
}

func (m mix) isNone() bool { return !m.noisy && !m.soft && !m.compressed }

// isExact reports that the image has not even the faint faults that enlarging would bring out.
func (m mix) isExact() bool { return m.isNone() && m.tables == nil && m.surelySharp }

// mixInWords lists the faults that are bad enough to act on.
func (j *Job) mixInWords(m mix) string {
	var faults []string
	if m.noisy {
		faults = append(faults, "noise "+figure(j.estimates["noise"]))
	}
	if m.soft {
		faults = append(faults, "a blur of "+figure(m.Softness)+" pixels")
	}
	if m.compressed && m.tables != nil {
		faults = append(faults, fmt.Sprintf("the artifacts of JPEG quality %g", j.estimates["quality"]))
	} else if m.compressed {
		faults = append(faults, "the artifacts of an earlier JPEG")
	}
	if last := len(faults) - 1; last > 0 {
		return strings.Join(faults[:last], ", ") + " and " + faults[last]
	}
	return strings.Join(faults, "")
}

// At this scale the network works at half size, and its finer head does the rest.
const finerScale = 4

// earlyShare is how much of the noise goes before enlarging, while the network sees more of it at once.
// On held-out photos that gained 0.13 dB under heavy noise, and leaving a third did better than leaving none.
func (m mix) earlyShare() float64 {
	const most, from, full = 0.65, 1.5, 4 // a share, and then noise on the 0-255 scale
	return most * min(max((m.Noise.Level()*jfif.Levels-from)/(full-from), 0), 1)
}

// undo restores y, and enlarges it by a scale from 1 to 4. It may reuse y.
func (j *Job) undo(ctx context.Context, d core.Denoiser, m mix, y *raster.Planes, scale int) (_ *raster.Planes, err error) {
	if y, m.Noise, err = m.coarse.remove(ctx, d, y, m.Noise); err != nil {
		return nil, err
	}
	if share := m.earlyShare(); scale > 1 && share > 0 {
		quiet, err := core.Denoiser{Map: d.Map, Rough: true}.Denoise(ctx, y, m.Noise, 1)
		if err != nil {
			return nil, err
		}
		y, m.Noise = y.Mix(float32(1-share), float32(share), quiet), m.Noise.Times(1-share)
	}
	if y.Channels == 1 {
		m.Noise = m.Noise.AsRGB()
	}
	before := scale // the part that is done bicubically
	if scale == finerScale {
		before /= 2
	}
	direct := core.Direct{Turns: j.turns(), Seed: j.seed()}
	if direct.Sigma, direct.Grain = m.Code(before); before < scale {
		direct.Grain = direct.Grain.Finer()
	}
	if before > 1 {
		y = resample.Enlarge(y, before)
	}
	return direct.Solve(ctx, d, unobserved{y})
}

// mended is the plan that undoes a mix at the image's own size.
func (j *Job) mended(m mix) plan {
	// Some of a photo's softness is its lens's at its best, and undoing that looks harsh. Noise holds the
	// network back by itself. On held-out photos these shares harmed neither sharp nor soft originals.
	const ofClean, ofNoisy, noisy = 0.7, 0.95, 0.06
	did := "removed " + j.mixInWords(m)
	m.Softness *= ofClean + (ofNoisy-ofClean)*min(math.Hypot(m.Noise.Sigma(), 0.7*m.Compression)/noisy, 1)
	solve := func(ctx context.Context, d core.Denoiser, window image.Rectangle) (pixels.Patch, error) {
		x, err := j.undo(ctx, d, m, j.source.Read(window), 1)
		return pixels.Patch{Colour: x}, err
	}
	reach := networkReach
	if sigma, _ := m.Code(1); !m.soft {
		reach = reachFor(sigma)
	}
	return plan{did: did, solve: solve, calls: j.turns(), halo: reach + m.coarse.reach()}
}

// unobserved is a problem whose degradation is not known well enough for a data step.
type unobserved struct{ damaged *raster.Planes }

func (u unobserved) Start() *raster.Planes                         { return u.damaged }
func (unobserved) Gradient(x *raster.Planes) *raster.Planes        { return x.Like() }
func (unobserved) Step(z *raster.Planes, _ float64) *raster.Planes { return z }
