package task

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"sync/atomic"

	"flowrestore/core"
	"flowrestore/internal/fill/holes"
	"flowrestore/internal/fill/marks"
	"flowrestore/internal/fill/regrain"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
	"flowrestore/operators"
)

var inpaintRow = row{Task: Task{Name: "inpaint", Label: "Fill Selection", Help: "Fill scratches, dust and holes from their surroundings.",
	Params: []Param{
		{Name: "mask", Label: "Mask", Help: "Marks where to fill. Without one, fully transparent pixels are filled.",
			Type: ImageParam, Optional: true},
		{Name: "mask-fills", Label: "Mask fills", Help: "Which part of the mask is filled. auto also takes strokes on transparency, and paint on a copy of the photo.",
			Type: ChoiceParam, Choices: marks.Fills, Advanced: true},
	},
}, prepare: prepareInpaint, degrade: degradeInpaint}

const inpaintHalo = 32

// readMask makes sense of the mask that was given, if any.
func (j *Job) readMask() (err error) {
	if j.has("mask") {
		j.mask, j.maskNote, err = marks.Read(j.images["mask"], j.image, cmp.Or(j.values["mask-fills"], "auto"))
	}
	return err
}

// setMask hides what is to be filled from all that reads the image.
func (j *Job) setMask(mask *Image) {
	j.mask, j.source = mask, pixels.NewSource(j.image, mask, j.linear, j.source.Threads)
}

func prepareInpaint(_ context.Context, j *Job) (plan, error) {
	j.setMask(j.mask)
	p, filled := j.filling(inpaintSchedule, inpaintSteps, inpaintHalo)
	switch {
	case filled == 0 && j.mask == nil:
		return p, badArgument("there is nothing to fill: give a mask, or an image with fully transparent pixels")
	case filled == 0:
		return leftAlone("the mask is empty; it must be white where to fill"), nil
	case p.solve == nil:
		return p, badArgument("the whole image is to be filled, which leaves nothing to fill it from")
	case j.maskNote != "":
		p.did += ", under the mask's " + j.maskNote
	}
	return p, nil
}

// filling counts the holes' pixels, and returns the plan that fills them. That is empty if there are none, or no others.
func (j *Job) filling(schedule core.Fast, taughtSteps, halo int) (_ plan, filled int) {
	var count atomic.Int64
	found := holes.Find(j.bounds, j.source.Threads, func(row []float32, y int) {
		j.markHoles(row, 0, y)
		if j.own != j.bounds && y >= j.own.Min.Y && y < j.own.Max.Y {
			for _, mark := range row[j.own.Min.X:j.own.Max.X] {
				count.Add(int64(mark))
			}
		}
	})
	if filled = found.Pixels; j.own != j.bounds {
		filled = int(count.Load())
	}
	if filled == 0 || filled == raster.Area(j.own) {
		return plan{}, filled
	}
	fill, calls := j.filler(schedule, taughtSteps)
	wide, graininess := &wideFills{job: j, holes: found}, regrain.Measure(j.source)
	solve := func(ctx context.Context, d core.Denoiser, window image.Rectangle) (patch pixels.Patch, err error) {
		y, known := j.source.Raw(window)
		patch.Where, patch.Alpha = j.holesIn(window)
		trusted := known.Clone()
		if !j.usesPaper() {
			if err := wide.paste(ctx, y, trusted, DetailShare(d.Lookahead)); err != nil {
				return patch, err
			}
		}
		guess := firstFill(y, trusted)
		// A patch fill stands, except along its rim, where the network mends the seam.
		known.Mix(1, 1, interior(known).Multiply(trusted))
		patch.Colour, err = fill(ctx, d, guess, known)
		// Grain is a guess, so the faithful end has none. From the slider's middle on it is whole.
		if err == nil && d.Lookahead > 0 && !j.usesPaper() {
			patch.Colour.Mix(1, float32(min(2*d.Lookahead, 1)), graininess.Lacking(patch.Colour, patch.Where, j.seed()))
		}
		return patch, err
	}
	parts := func(tile image.Rectangle) []image.Rectangle { return found.Parts(tile, halo) }
	did := fmt.Sprintf("filled %d pixels, %.2g%% of the image", filled, 100*float64(filled)/float64(raster.Area(j.own)))
	return plan{did: did, solve: solve, calls: calls, halo: halo, parts: parts}, filled
}

// markHoles sets row to 1 where pixels from (x, y) onwards are to be filled, and elsewhere to 0.
func (j *Job) markHoles(row []float32, x, y int) {
	switch {
	case j.mask != nil:
		pixels.LoadGrey(row, j.mask, x, y)
		for i, v := range row {
			row[i] = step(v >= 0.5)
		}
	case pixels.HasAlpha(j.image):
		for i, alpha := range pixels.Alpha(j.image, image.Rect(x, y, x+len(row), y+1), 1).Pix {
			row[i] = step(alpha == 0)
		}
	}
}

func step(on bool) float32 {
	if on {
		return 1
	}
	return 0
}

// holesIn returns the pixels to fill, and the alpha that they get. Under a mask alpha is kept,
// except that a transparent hole among opaque pixels is closed: its fill would not show otherwise.
func (j *Job) holesIn(window image.Rectangle) (where, alpha *raster.Planes) {
	where = raster.New(window, 1, j.source.Threads)
	where.EachRow(func(_, y int, row []float32) { j.markHoles(row, window.Min.X, y) })
	if !pixels.HasAlpha(j.image) {
		return where, nil
	}
	if j.mask == nil {
		return where, where
	}
	const levels = 11 // across any window
	alpha = pixels.Alpha(j.image, window, where.Threads)
	gaps := alpha.Complement()
	around := gaps.Spread(where.Complement(), levels)
	for i, v := range alpha.Pix {
		if v == 0 && around.Pix[i] < 0.01 {
			alpha.Pix[i] = 1
		}
	}
	return where, alpha
}

// interior is 1 at the pixels that are more than a seam's width from any known one.
func interior(known *raster.Planes) *raster.Planes {
	return known.Smooth(1, 1, 1).Map(func(v float32) float32 { return step(v == 0) })
}

func degradeInpaint(j *Job, x *raster.Planes) (*raster.Planes, error) {
	if !j.has("mask") {
		return nil, badArgument("say what to take out: give a mask")
	}
	where, _ := j.holesIn(x.Rect)
	return operators.Mask{Known: where.Complement()}.Apply(x), nil
}
