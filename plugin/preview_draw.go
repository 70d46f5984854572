package plugin

import (
	"runtime"

	"flowrestore/internal/numeric/parallel"
	"flowrestore/internal/picture/pixels"
)

// View is a picture that a preview can draw. The values are those of fr_view.
type View int

// ViewOriginal is enlarged bicubically when upscaling. ViewDetail shows what t has added to the
// faithful result, amplified, on mid grey.
const (
	ViewResult View = iota
	ViewOriginal
	ViewDetail
)

const detailGain = 4

// Draw fills dst with the best picture so far. dst has the size and channels of the latest
// request's OutputShape, and any sample type.
func (p *Preview) Draw(dst *Image, view View) error {
	if view < ViewResult || view > ViewDetail {
		return badArgument("view is %d, but must be 0 (result), 1 (original) or 2 (detail)", view)
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	s := p.scene
	if s == nil || p.closed {
		return badArgument("the preview has no request to draw")
	}
	if err := checkOutput(dst, Image{Width: s.region.Dx(), Height: s.region.Dy(), Channels: s.job.Shape().Channels}); err != nil {
		return err
	}
	from, to, share := s.blendFor(p.controls.T)
	grain, strength := s.grain, float32(p.controls.Strength)
	if view == ViewOriginal || from.Image == nil {
		from, grain, strength = result{Image: s.asItWas()}, nil, 1
		to = from
	}
	faithful := s.results[0].Image
	parallel.Ranges(runtime.GOMAXPROCS(0), dst.Height, func(first, end int) {
		line, other := make([]float32, dst.Width*dst.Channels), make([]float32, dst.Width*dst.Channels)
		for y := first; y < end; y++ {
			if pixels.Load(line, from.Image, 0, y); to != from {
				pixels.Load(other, to.Image, 0, y)
				for i, v := range other {
					line[i] += share * (v - line[i])
				}
			}
			if view == ViewDetail {
				if copy(other, line); faithful != nil {
					pixels.Load(other, faithful, 0, y)
				}
				showDetail(line, other, dst, strength)
				pixels.Store(dst, 0, y, line)
				continue
			}
			if grain != nil && p.controls.KeepGrain > 0 {
				pixels.Load(other, grain, 0, y)
				for i, v := range other {
					line[i] += float32(p.controls.KeepGrain) * v
				}
			}
			if strength < 1 {
				pixels.Load(other, from.before, 0, y)
				pixels.Weaken(line, other, dst.Channels, strength)
			}
			pixels.Store(dst, 0, y, line)
		}
	})
	return nil
}

// showDetail turns a row of a result into its difference from the faithful one.
func showDetail(line, faithful []float32, shape *Image, strength float32) {
	for c := range pixels.Colours(shape) {
		for i := c; i < len(line); i += shape.Channels {
			line[i] = 0.5 + detailGain*strength*(line[i]-faithful[i])
		}
	}
}
