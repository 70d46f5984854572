package task

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"slices"

	"flowrestore/core"
	"flowrestore/internal/faces"
	"flowrestore/internal/fill/marks"
	"flowrestore/internal/network"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

var (
	facesParam = Param{Name: "faces", Label: "Faces", Type: ChoiceParam, Choices: []string{"auto", "no"}, Optional: true,
		Help: "Whether to find faces, and restore them with a network that knows faces. Left out, it is no where the noise, a model or the paper's solver is given."}
	spareFacesParam = Param{Name: spareParam.Name, Label: "Leave faces", Type: ImageParam, Optional: true, Marks: true, Advanced: true,
		Help: "A mask. A face whose nose lies under it is restored like the rest of the photo."}
	faceModelParam = Param{Name: "face-model", Label: "Face model", Type: TextParam, Optional: true, Advanced: true, Models: network.FaceModel,
		Help: "Someone else's ONNX face restorer, as the detailed end of the slider in faces: a file, or a name from the models folder."}
)

// faceModel returns the one that was asked for, or nil.
func (s settings) faceModel(ctx context.Context, models *network.Store) (*network.Foreign, error) {
	switch {
	case !s.has(faceModelParam.Name):
		return nil, nil
	case s.values[facesParam.Name] == "no":
		return nil, badArgument("%s means nothing with faces=no", faceModelParam.Name)
	}
	return models.ForeignFace(ctx, s.values[faceModelParam.Name])
}

// wantsFaces reports whether to look for any. Whoever names the noise, the model or the paper's solver gets just that, unless they ask.
func (j *step) wantsFaces() bool {
	if j.has(facesParam.Name) || j.has(faceModelParam.Name) {
		return j.values[facesParam.Name] != "no"
	}
	return !j.has("noise") && !j.usesPaper() && j.models.IsBuiltIn()
}

// sparing returns the settings with the faces that they or an earlier step spare. Their own mask is read against the step's input.
func (s settings) sparing(earlier *Image, in input) (_ settings, err error) {
	if s.spared = cmp.Or(s.spared, earlier); s.spared != nil || !s.has(spareParam.Name) {
		return s, nil
	}
	if s.spared, _, err = marks.Read(s.images[spareParam.Name], in.image, cmp.Or(s.values[maskFillsParam.Name], "auto")); err != nil {
		err = fmt.Errorf("%s: %w", spareParam.Name, err)
	}
	return s, err
}

// facesIn returns those that are wanted, and not spared. Work is as faces.Find takes it.
func (j *step) facesIn(ctx context.Context, source *pixels.Source, work int) (kept []faces.Frame, err error) {
	if j.draft || !j.wantsFaces() {
		return nil, nil
	}
	found, err := faces.Find(ctx, j.models, source, work)
	for _, face := range found {
		// Within a margin of repeats, a face is spared with its original.
		at, level := face.Middle().Mod(j.own).Sub(j.own.Min), []float32{0}
		if spare := j.spared; spare != nil {
			pixels.LoadGrey(level, spare, at.X*spare.Width/j.own.Dx(), at.Y*spare.Height/j.own.Dy())
		}
		if level[0] < 0.5 {
			kept = append(kept, face)
		}
	}
	return kept, err
}

// withFaces has a plan restore the photo's faces too. In a photo that it leaves alone, those are only the ones that are
// surely blurred: a blur can be too wide to be seen at the photo's own size.
func (j *step) withFaces(ctx context.Context, p plan) (plan, error) {
	work := raster.Area(j.bounds)
	if p.solve == nil {
		work = 0
	}
	found, err := j.facesIn(ctx, j.source, work)
	if err != nil {
		return p, err
	}
	theirs, err := j.faceModel(ctx, j.models)
	damages := faceDamages{j, map[int]mix{}}
	for i := 0; err == nil && i < len(found); i++ {
		err = damages.add(ctx, &p, found[i], theirs)
	}
	if p.solve == nil && p.faces.count(j.source.Bounds()) > 0 {
		p = j.onlyFaces(p)
	}
	if slices.ContainsFunc(p.faces.ours, (*faces.Face).IsGuesswork) {
		p.warnings = append(p.warnings, "a face is so small or blurred that its features are partly a guess; compare it with the photo, and give faces=no if it looks wrong")
	}
	return j.countingFaces(p), err
}

// add gives a plan what one face needs.
func (j faceDamages) add(ctx context.Context, p *plan, frame faces.Frame, theirs *network.Foreign) error {
	m, reduction, err := j.at(ctx, frame)
	if m = m.sharpened(j.number(sharpenParam.Name)); err != nil || p.solve == nil && !m.soft {
		return err
	}
	face, err := faces.Damaged(ctx, j.source, frame, m.Mix, reduction)
	if face != nil {
		p.faces.ours = append(p.faces.ours, face)
		p.faces.exact = p.faces.exact || reduction == 1 && m.isExact() && j.enlargement() > 1
	}
	if p.solve != nil && (face == nil || !face.IsWhole()) {
		p.faces.calmed = append(p.faces.calmed, frame)
	}
	if theirs == nil || p.solve == nil && face == nil {
		return err
	}
	if face := faces.ForModel(theirs, j.source, frame, frame.Scaled(1/float64(reduction)).Loss(m.Mix)); face != nil {
		p.faces.theirs, p.readsAfar = append(p.faces.theirs, face), true
	}
	return err
}

// withFaces has a plan that fills holes fill those in faces with the network of faces.
func (j filling) withFaces(ctx context.Context, p plan) (plan, error) {
	if p.solve == nil {
		return p, nil
	}
	const work = 4 // A small face has few holes, so a quarter of the usual search will do.
	found, err := j.facesIn(ctx, j.source, raster.Area(j.bounds)/work)
	for i := 0; err == nil && i < len(found); i++ {
		var face *faces.Face
		if face, err = faces.Holed(ctx, j.source, found[i], firstFill); face != nil {
			p.faces.ours = append(p.faces.ours, face)
		}
	}
	return j.countingFaces(p), err
}

// onlyFaces returns a plan that leaves all but its faces as it is.
func (j *step) onlyFaces(p plan) plan {
	var all image.Rectangle
	for _, face := range p.faces.ours {
		all = all.Union(face.Bounds())
	}
	p.did, p.calls = "found a blur that is too wide to undo outside faces", 1
	p.parts = func(tile image.Rectangle) []image.Rectangle {
		return slices.DeleteFunc([]image.Rectangle{tile.Intersect(all)}, image.Rectangle.Empty)
	}
	p.solve = func(_ context.Context, _ core.Denoiser, window image.Rectangle) (pixels.Patch, error) {
		colour, known := j.source.Raw(window)
		covered := known.Like()
		for _, face := range p.faces.ours {
			covered.Mix(1, 1, face.Weights(window))
		}
		return pixels.Patch{Colour: colour, Where: covered.Multiply(known).Map(func(v float32) float32 { return oneIf(v > 0) })}, nil
	}
	return p
}

// countingFaces says in the report how many the plan restores.
func (j *step) countingFaces(p plan) plan {
	count := p.faces.count(j.own)
	switch count {
	case 0:
		return p
	case 1:
		p.did += "; restored 1 face"
	default:
		p.did += fmt.Sprintf("; restored %d faces", count)
	}
	if p.faces.theirs != nil {
		p.did += ", with the detail of " + j.values[faceModelParam.Name]
	}
	return p.noting(figures{"faces": float64(count)})
}
