package onnx

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"flowrestore/internal/fault"
)

// Source is where a model's bytes are.
type Source struct {
	Name string // for messages
	Path string // if it is a file, which may keep weights in others beside it
	Read func() ([]byte, error)
}

// Outline is what can be seen of a model without loading it.
type Outline struct {
	Bytes           int
	Metadata        map[string]string
	Inputs, Outputs []Port
}

// Port is an input or an output.
type Port struct {
	Name    string
	Shape   []int // with 0 for a side that is free; nil if even the rank is
	Element Element
}

func (p Port) String() string { return fmt.Sprintf("%s, %v of shape %v", p.Name, p.Element, p.Shape) }

// Outline reads the model once, and makes no session.
func (source *Source) Outline() (Outline, error) {
	switch strings.ToLower(filepath.Ext(source.Path)) {
	case ".pth", ".pt", ".ckpt", ".safetensors":
		return Outline{}, fault.New(fault.ErrModel, "%s is a PyTorch model: convert it to ONNX, with chaiNNer's node Convert To ONNX or with torch.onnx.export", source.Name)
	case ".param", ".bin":
		return Outline{}, fault.New(fault.ErrModel, "%s is an ncnn model: get the .pth file that it was made from, and convert that to ONNX with chaiNNer", source.Name)
	}
	data, err := source.Read()
	if err != nil {
		return Outline{}, fault.New(fault.ErrModel, "cannot open the model: %w", err)
	}
	model := field{content: data}
	o, graphs := Outline{Bytes: len(data), Metadata: map[string]string{}}, model.all(modelGraph)
	if len(graphs) == 0 {
		return o, source.unreadable(errors.New("it holds no graph"))
	}
	for _, entry := range model.all(modelMetadata) {
		o.Metadata[string(entry.last(entryKey).content)] = string(entry.last(entryValue).content)
	}
	for _, graph := range graphs {
		o.Inputs, o.Outputs = append(o.Inputs, ports(graph.all(graphInput))...), append(o.Outputs, ports(graph.all(graphOutput))...)
		for _, weights := range graph.all(graphWeights) { // Older exporters list these among the inputs.
			name := string(weights.last(weightsName).content)
			o.Inputs = slices.DeleteFunc(o.Inputs, func(p Port) bool { return p.Name == name })
		}
	}
	return o, nil
}

func ports(values []field) (all []Port) {
	for _, value := range values {
		tensor := value.last(valueType).last(typeTensor)
		port := Port{Name: string(value.last(valueName).content), Element: Element(tensor.last(tensorElement).integer)}
		for _, side := range tensor.last(tensorShape).all(shapeSide) {
			port.Shape = append(port.Shape, max(int(side.last(sideValue).integer), 0))
		}
		all = append(all, port)
	}
	return all
}

func (source *Source) unreadable(err error) error {
	return fault.New(fault.ErrModel, "%s is not an ONNX model that this runtime can load: %s", source.Name, brief(err))
}
