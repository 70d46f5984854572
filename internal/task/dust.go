package task

import (
	"context"
	"fmt"

	"flowrestore/internal/estimate/dust"
	"flowrestore/internal/picture/pixels"
)

var dustRow = row{Task: Task{Name: "dust", Label: "Remove Dust", Help: "Find specks, hairs, scratches, cracks, creases and hot pixels, and fill them.",
	Params: []Param{
		{Name: "amount", Label: "Amount", Help: "How eagerly to look. More finds fainter marks, and takes more of the photo's own detail for dust.",
			Max: 1, Default: 0.5},
		marksParam, spareParam, maskFillsParam, strengthParam, facesParam,
	}, Finds: "mask",
}, prepare: prepareDust, degrade: undrawn("dust")}

var (
	marksParam = Param{Name: "marks", Label: "Also mend", Help: "A mask of more to mend, such as a stain or a torn corner.",
		Type: ImageParam, Optional: true, Marks: true, Advanced: true}
	spareParam = Param{Name: "spare", Label: "Leave alone", Help: "A mask of what to leave as it is, such as a face or handwriting.",
		Type: ImageParam, Optional: true, Marks: true, Advanced: true}
)

// corrected adds the user's marks to those found, and then takes out what is to be spared. The notes say how the masks were read.
func (j *step) corrected(found *Image) (notes string, err error) {
	for _, correction := range []struct {
		name  string
		level uint8
	}{{"marks", 255}, {"spare", 0}} {
		mask, note, err := j.givenMask(correction.name)
		if err != nil {
			return "", fmt.Errorf("%s: %w", correction.name, err)
		}
		if mask == nil {
			continue
		}
		if note != "" {
			notes += fmt.Sprintf("; for %s, took the mask's %s", correction.name, note)
		}
		given := make([]float32, found.Width)
		for y := range found.Height {
			pixels.LoadGrey(given, mask, 0, y)
			for x, row := 0, pixels.Row(found, y); x < len(given); x++ {
				if given[x] >= 0.5 {
					row[x] = correction.level
				}
			}
		}
	}
	return notes, nil
}

func prepareDust(ctx context.Context, j *step) (plan, error) {
	const findingShare = 0.5 // of the time, on a scan with little dust
	mask, err := dust.Find(ctx, j.models, j.source, j.number("amount"), func(done float64) { j.progress(findingShare * done) })
	if err != nil {
		return plan{}, err
	}
	mask = cropped(mask, j.own)
	notes, err := j.corrected(mask)
	if err != nil {
		return plan{}, err
	}
	holed := j.filling(mask)
	p, filled := holed.plan(j.tuning().Dust, j.tuning().DustRefills)
	switch {
	case filled == 0 && j.has("spare"):
		p = leftAlone("no dust or scratches were found outside spare")
	case filled == 0:
		p = leftAlone("no dust or scratches were found; raise amount to look harder")
	case p.solve == nil && j.has("marks"):
		return p, badArgument("marks covers the whole image, which leaves nothing to mend it from")
	case p.solve == nil:
		p = leftAlone("all of it looks like dust; lower amount")
	default:
		p.did = "found dust and scratches, and " + p.did + notes
	}
	p.found, p.spent = mask, findingShare
	return holed.withFaces(ctx, p)
}
