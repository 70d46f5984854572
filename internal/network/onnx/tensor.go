package onnx

import (
	"encoding/binary"
	"math"

	"github.com/x448/float16"
	ort "github.com/yalue/onnxruntime_go"
)

// Element is the type of a tensor's samples.
type Element = ort.TensorElementDataType

// These are the types that a Tensor can be given as.
const (
	Float32 Element = ort.TensorElementDataTypeFloat
	Float64 Element = ort.TensorElementDataTypeDouble // only as an input
	Float16 Element = ort.TensorElementDataTypeFloat16
	Uint8   Element = ort.TensorElementDataTypeUint8
)

// Tensor is a named input or output.
type Tensor struct {
	Name  string
	Data  []float32
	Shape []int
	As    Element // what the model has it as, if not float32
}

// value shares float32 data with the runtime, and converts any other.
func (t Tensor) value() (ort.Value, error) {
	var shape ort.Shape
	for _, side := range t.Shape {
		shape = append(shape, int64(side))
	}
	var bytes []byte
	switch t.As {
	case Float16:
		for _, v := range t.Data {
			bytes = binary.NativeEndian.AppendUint16(bytes, float16.Fromfloat32(v).Bits())
		}
	case Float64:
		for _, v := range t.Data {
			bytes = binary.NativeEndian.AppendUint64(bytes, math.Float64bits(float64(v)))
		}
	case Uint8:
		for _, v := range t.Data {
			bytes = append(bytes, byte(v+0.5))
		}
	default:
		return ort.NewTensor(shape, t.Data)
	}
	return ort.NewCustomDataTensor(shape, bytes, t.As)
}

// take converts an output back, if value had to convert it.
func (t Tensor) take(value ort.Value) {
	converted, ok := value.(*ort.CustomDataTensor)
	for i := 0; ok && i < len(t.Data); i++ {
		if bytes := converted.GetData(); t.As == Float16 {
			t.Data[i] = float16.Frombits(binary.NativeEndian.Uint16(bytes[2*i:])).Float32()
		} else {
			t.Data[i] = float32(bytes[i])
		}
	}
}
