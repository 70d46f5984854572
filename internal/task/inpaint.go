package task

import (
	"cmp"
	"context"

	"flowrestore/internal/fill/marks"
	"flowrestore/internal/network"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
	"flowrestore/operators"
)

var inpaintRow = row{Task: Task{Name: "inpaint", Label: "Fill Selection", Help: "Fill scratches, dust and holes from their surroundings.",
	Params: []Param{
		{Name: "mask", Label: "Mask", Help: "Marks where to fill. Without one, fully transparent pixels are filled.",
			Type: ImageParam, Optional: true, Marks: true, Selection: true, Holes: true},
		maskFillsParam, strengthParam, detailModelParam, facesParam, spareFacesParam,
	},
}, check: checkInpaint, prepare: prepareInpaint, degrade: degradeInpaint}

var maskFillsParam = Param{Name: "mask-fills", Label: "Mask fills", Type: ChoiceParam, Choices: marks.Fills, Advanced: true,
	Help: "Which part of a mask counts. auto also takes strokes on transparency, and paint on a copy of the photo."}

const inpaintHalo = 32

var errNothingToFill = badArgument("there is nothing to fill: give a mask, or an image with fully transparent pixels")

func checkInpaint(s settings, in Image, _ *network.Manifest) error {
	if !s.has("mask") && !pixels.HasAlpha(&in) {
		return errNothingToFill
	}
	return nil
}

// givenMask makes sense of a mask, if one was given. The note says what was taken for its marks, unless that was white.
func (j *step) givenMask(name string) (mask *Image, note string, err error) {
	if !j.has(name) {
		return nil, "", nil
	}
	return marks.Read(cropped(j.images[name], j.own), cropped(j.image, j.own), cmp.Or(j.values["mask-fills"], "auto"))
}

func prepareInpaint(ctx context.Context, j *step) (plan, error) {
	mask, note, err := j.givenMask("mask")
	if err != nil {
		return plan{}, err
	}
	holed := j.filling(mask)
	p, filled := holed.plan(j.tuning().Inpaint, j.tuning().Refill.Steps)
	switch {
	case filled == 0 && mask == nil:
		return p, errNothingToFill
	case filled == 0:
		return leftAlone("the mask is empty; it must be white where to fill"), nil
	case p.solve == nil:
		return p, badArgument("the whole image is to be filled, which leaves nothing to fill it from")
	case note != "":
		p.did += ", under the mask's " + note
	}
	return holed.withFaces(ctx, p)
}

func degradeInpaint(j *step, x *raster.Planes) (*raster.Planes, error) {
	if !j.has("mask") {
		return nil, badArgument("say what to take out: give a mask")
	}
	mask, _, err := j.givenMask("mask")
	if err != nil {
		return nil, err
	}
	where, _ := j.filling(mask).holesIn(x.Rect)
	return operators.Mask{Known: where.Complement()}.Apply(x), nil
}
