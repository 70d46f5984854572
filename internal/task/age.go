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
	plain := *source
	plain.Stretch = pixels.Stretch{}
	survey, err := dust.Look(ctx, models, &plain)
	if err != nil {
		return "", err
	}
	reading, err := fading.Measure(ctx, models, &plain)
	if err != nil {
		return "", err
	}
	var signs []string
	if survey.Marked() {
		signs = append(signs, "cracks or dust")
	}
	if reading.Faded() {
		signs = append(signs, "fading")
	}
	return listed(signs), nil
}
