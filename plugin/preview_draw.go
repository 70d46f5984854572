package plugin

import (
	"runtime"

	"flowrestore/internal/numeric/parallel"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/task"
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
	from, to, share := s.blendFor(p.request.T)
	if view == ViewOriginal || from == nil {
		from = s.before()
		to = from
	}
	faithful := s.results[0]
	parallel.Ranges(runtime.GOMAXPROCS(0), dst.Height, func(first, end int) {
		line, other := make([]float32, dst.Width*dst.Channels), make([]float32, dst.Width*dst.Channels)
		for y := first; y < end; y++ {
			if pixels.Load(line, from, 0, y); to != from {
				pixels.Load(other, to, 0, y)
				for i, v := range other {
					line[i] += share * (v - line[i])
				}
			}
			if view == ViewDetail {
				if copy(other, line); faithful != nil {
					pixels.Load(other, faithful, 0, y)
				}
				for c := range pixels.Colours(dst) {
					for i := c; i < len(line); i += dst.Channels {
						line[i] = 0.5 + detailGain*(line[i]-other[i])
					}
				}
			}
			pixels.Store(dst, 0, y, line)
		}
	})
	return nil
}

// blendFor returns two results, and how far to go from the first to the second.
func (s *scene) blendFor(t float64) (from, to *Image, share float32) {
	if exact := s.results[t]; exact != nil {
		return exact, exact, 0
	}
	// Take the nearest result on each side, so that the picture does not jump as it leaves an exact one.
	below, above := -1.0, 2.0
	for known := range s.results {
		if known < t {
			below = max(below, known)
		} else {
			above = min(above, known)
		}
	}
	from, to = s.results[below], s.results[above]
	switch {
	case from == nil:
		return to, to, 0
	case to == nil:
		return from, from, 0
	}
	return from, to, (task.DetailShare(t) - task.DetailShare(below)) / max(task.DetailShare(above)-task.DetailShare(below), 1e-9)
}

// before returns the region as it is in the input.
func (s *scene) before() *Image {
	if s.original == nil {
		s.original = s.job.Original(s.region)
	}
	return s.original
}
