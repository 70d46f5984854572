package task

import (
	"context"

	"flowrestore/internal/estimate/dust"
)

var dustRow = row{Task: Task{Name: "dust", Label: "Remove Dust", Help: "Find specks, hairs, scratches, creases and hot pixels, and fill them.",
	Params: []Param{
		{Name: "amount", Label: "Amount", Help: "How eagerly to look. More finds fainter marks, and takes more of the photo's own detail for dust.",
			Max: 1, Default: 0.5},
		strengthParam,
	}, Finds: "mask",
}, prepare: prepareDust, degrade: undrawn("dust")}

func prepareDust(ctx context.Context, j *step) (plan, error) {
	const findingShare = 0.5 // of the time, on a scan with little dust
	mask, err := dust.Find(ctx, j.models, j.source, j.number("amount"), func(done float64) { j.progress(findingShare * done) })
	if err != nil {
		return plan{}, err
	}
	mask = cropped(mask, j.own)
	const halo = 16 // Marks are narrow, and many, so their halos are most of the work.
	p, filled := j.filling(mask).plan(j.tuning().Dust, j.tuning().DustRefills, halo)
	switch {
	case filled == 0:
		p = leftAlone("no dust or scratches were found; raise amount to look harder")
	case p.solve == nil:
		p = leftAlone("all of it looks like dust; lower amount")
	default:
		p.did = "found dust and scratches, and " + p.did
	}
	p.found, p.spent = mask, findingShare
	return p, nil
}
