package onnx

import (
	"errors"
	"fmt"

	ort "github.com/yalue/onnxruntime_go"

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
	element ort.TensorElementDataType
}

// IsFloat32 reports the type of its samples.
func (p Port) IsFloat32() bool { return p.element == ort.TensorElementDataTypeFloat }

func (p Port) String() string { return fmt.Sprintf("%v of shape %v", p.element, p.Shape) }

// Outline reads the model once, and makes no session.
func (source *Source) Outline() (Outline, error) {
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
	}
	return o, nil
}

func ports(values []field) (all []Port) {
	for _, value := range values {
		tensor := value.last(valueType).last(typeTensor)
		port := Port{Name: string(value.last(valueName).content), element: ort.TensorElementDataType(tensor.last(tensorElement).integer)}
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
