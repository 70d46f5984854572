package task

import (
	"context"

	"flowrestore/internal/estimate/dust"
	"flowrestore/internal/estimate/fading"
	"flowrestore/internal/network"
	"flowrestore/internal/picture/pixels"
)

// signsOfAge names the faults of an old print that a photo plainly has, or is empty.
func signsOfAge(ctx context.Context, models *network.Store, source *pixels.Source) (string, error) {
	marked, err := dust.Marked(ctx, models, source)
	if err != nil {
		return "", err
	}
	reading, err := fading.Measure(ctx, models, source)
	if err != nil {
		return "", err
	}
	var signs []string
	if marked {
		signs = append(signs, "cracks or dust")
	}
	if reading.Faded() {
		signs = append(signs, "fading")
	}
	return listed(signs), nil
}

// glanceAtAge is signsOfAge on a small copy. It takes a fraction of the time, but misses a large scan's fine dust.
func (j *step) glanceAtAge(ctx context.Context) (string, error) {
	const longest = 768
	source := *j.source
	source.Stretch, source.Banding = pixels.Stretch{}, pixels.Banding{}
	n := (max(j.image.Width, j.image.Height) + longest - 1) / longest
	if n == 1 {
		return signsOfAge(ctx, j.models, &source)
	}
	small, err := reducedCopy(ctx, &source, n)
	if err != nil {
		return "", err
	}
	return signsOfAge(ctx, j.models, pixels.NewSource(small, nil, false, source.Threads))
}
