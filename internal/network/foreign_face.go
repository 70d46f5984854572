package network

import (
	"context"
	"errors"
	"slices"

	"flowrestore/internal/fault"
	"flowrestore/internal/network/onnx"
)

const (
	faceSide = 512 // for a face restorer that takes any size
	// CodeFormer takes one more number, from 0 for the best-looking face to 1 for the most faithful. This is its makers' default.
	fidelity = 0.5
)

// Face restorers work from -1 to 1, unless they were wrapped in something else.
var faceSpans = []span{{-1, 1}, {0, 1}, {0, 255}}

// ForeignFace is like Foreign, for a model that restores an aligned face. Its Side is the one to give it.
func (s *Store) ForeignFace(ctx context.Context, nameOrFile string) (*Foreign, error) {
	return s.probed(ctx, version{path: Locate(nameOrFile), face: true})
}

// isNumber reports that an input takes one float.
func isNumber(p onnx.Port) bool {
	return len(p.Shape) <= 1 && !slices.ContainsFunc(p.Shape, func(side int) bool { return side > 1 }) &&
		slices.Contains([]onnx.Element{onnx.Float16, onnx.Float32, onnx.Float64}, p.Element)
}

func (f *Foreign) probeFace(ctx context.Context, outline onnx.Outline) error {
	if i := slices.IndexFunc(outline.Inputs, isNumber); i >= 0 && !isFlowMap(outline) {
		port := outline.Inputs[i]
		f.settings = []Tensor{{Name: port.Name, Data: []float32{fidelity}, Shape: []int{1}, As: port.Element}}
		outline.Inputs = slices.Delete(slices.Clone(outline.Inputs), i, i+1)
	}
	if err := f.readPorts(outline); err != nil {
		return err
	}
	if f.Width == 0 {
		f.Width, f.Height = faceSide, faceSide
	}
	if f.Fills || f.Width != f.Height {
		return f.refusal("a face model must take one square picture, but it takes %v", outline.Inputs)
	}
	if err := f.findSizes(ctx); err != nil {
		return err
	}
	if f.Scale != 1 {
		return f.refusal("it enlarges by %d, so it is no face model: give it as detail-model", f.Scale)
	}
	if err := f.findSpans(ctx, faceSpans, understood/4); !errors.Is(err, fault.ErrModel) {
		return err
	}
	// One that draws a face on whatever it is shown gives no test picture back.
	f.takes, f.gives = faceSpans[0], faceSpans[0]
	picture, _ := testPicture(f.least)
	result, err := f.call(ctx, picture, nil)
	if err == nil && !(f.distance(result, picture) < 1) {
		return f.refusal("what it gives is not a picture of numbers from -1 to 1")
	}
	return err
}
