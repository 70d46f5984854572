package plugin

import (
	"image"
	"maps"

	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/task"
)

// scene is what a preview keeps while only the controls change. The preview's mutex guards it.
type scene struct {
	job     *task.Job
	region  image.Rectangle
	sliding bool // t has changed, so the ends matter more than any one result
	err     error

	report     *Report // nil until the job is prepared
	keepsGrain bool

	original *Image
	results  map[float64]result // by t: the ends, and the latest between them
	grain    *Image             // what keep-grain=1 adds to the result at grainT
	grainT   float64
}

// result is the region at one t, at full strength and with no grain put back.
type result struct {
	*Image
	before *Image // what the last step was given
	// In a chain, the ends are first made by changing only the last step's t, which is far quicker.
	exact bool
	draft bool // it was made before the job was prepared
}

// part is something that a scene can lack.
type part struct {
	t     float64
	grain bool
}

func isEnd(t float64) bool { return t == 0 || t == 1 }

// moved returns an empty scene of the same job.
func (s *scene) moved(region image.Rectangle) *scene {
	return &scene{job: s.job, report: s.report, keepsGrain: s.keepsGrain, region: region, results: map[float64]result{}}
}

func (s *scene) lacksGrain(c task.Controls) bool {
	return s.keepsGrain && c.KeepGrain > 0 && (s.grain == nil || s.grainT != c.T)
}

func (s *scene) stage(c task.Controls) Stage {
	switch {
	case s.results[c.T].exact && !s.lacksGrain(c):
		return Exact
	case len(s.results) > 0:
		return Approximate
	}
	return Waiting
}

// next returns the part to compute now: what is shown, and then what makes the controls answer at once.
func (s *scene) next(c task.Controls) (part, bool) {
	ready := s.results[c.T].exact
	if ready && s.lacksGrain(c) {
		return part{c.T, true}, true
	}
	order := []float64{c.T, 0, 1}
	if s.sliding {
		order = []float64{0, 1, c.T}
	}
	for _, t := range order {
		if s.results[t].Image == nil || t == c.T && !ready {
			return part{t: t}, true
		}
	}
	return part{c.T, true}, s.keepsGrain && s.grain == nil
}

// keep takes a part that has been computed.
func (s *scene) keep(p part, r result) {
	if !p.grain {
		maps.DeleteFunc(s.results, func(other float64, old result) bool { return old.draft || !isEnd(other) && !isEnd(p.t) })
		s.results[p.t] = r
		return
	}
	with, without := make([]float32, r.Width*r.Channels), make([]float32, r.Width*r.Channels)
	for y := range r.Height {
		pixels.Load(with, r.Image, 0, y)
		pixels.Load(without, s.results[p.t].Image, 0, y)
		for i, v := range without {
			if with[i] -= v; with[i]-with[i] != 0 {
				with[i] = 0
			}
		}
		pixels.Store(r.Image, 0, y, with)
	}
	s.grain, s.grainT = r.Image, p.t
}

// blendFor returns two results, and how far to go from the first to the second.
func (s *scene) blendFor(t float64) (from, to result, share float32) {
	if exact, known := s.results[t]; known {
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
	case from.Image == nil:
		return to, to, 0
	case to.Image == nil:
		return from, from, 0
	}
	return from, to, (task.DetailShare(t) - task.DetailShare(below)) / max(task.DetailShare(above)-task.DetailShare(below), 1e-9)
}

// asItWas returns the region as it is in the input.
func (s *scene) asItWas() *Image {
	if s.original == nil {
		s.original = s.job.Original(s.region)
	}
	return s.original
}
