package task

import (
	"image"

	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

// A region that is less than one in this many of the result is restored sooner than the whole is searched for faces.
const draftShare = 32

// Draft returns an unprepared job that does not search the photo for faces or age, and so is ready far sooner. Outside
// faces it gives the same pixels. It is nil if it would save little on the way to that region.
func (j *Job) Draft(region image.Rectangle) *Job {
	s := j.steps[0]
	slow := s.usesPaper() || s.has(detailModelParam.Name)
	if len(j.steps) > 1 || !s.task.drafts || slow || draftShare*raster.Area(region) > raster.Area(pixels.Bounds(&j.shapes[1])) {
		return nil
	}
	s.draft = true
	return &Job{steps: []settings{s}, input: j.input, shapes: j.shapes, region: region, engine: j.engine}
}
