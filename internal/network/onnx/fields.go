package onnx

import "google.golang.org/protobuf/encoding/protowire"

// Numbers of fields in onnx.proto.
const (
	modelGraph, modelMetadata          = 7, 14
	graphNode, graphInput, graphOutput = 1, 11, 12
	graphWeights, weightsName          = 5, 8
	nodeInput, nodeOutput              = 1, 2
	entryKey, entryValue               = 1, 2
	valueName, valueType               = 1, 2
	typeTensor                         = 1
	tensorElement, tensorShape         = 1, 2
	shapeSide, sideValue               = 1, 1
)

// field is one of a protocol buffer's. It has content if it is a string or a message.
type field struct {
	number         protowire.Number
	whole, content []byte
	integer        uint64
}

// fieldsOf stops at the first fault, which leaves a model that the runtime refuses.
func fieldsOf(message []byte) (fields []field) {
	for len(message) > 0 {
		number, kind, length := protowire.ConsumeField(message)
		if length < 0 {
			break
		}
		f := field{number: number, whole: message[:length]}
		switch _, _, tag := protowire.ConsumeTag(message); kind {
		case protowire.BytesType:
			f.content, _ = protowire.ConsumeBytes(message[tag:])
		case protowire.VarintType:
			f.integer, _ = protowire.ConsumeVarint(message[tag:])
		}
		fields, message = append(fields, f), message[length:]
	}
	return fields
}

// all returns a message's fields of one number.
func (f field) all(number protowire.Number) (found []field) {
	for _, inner := range fieldsOf(f.content) {
		if inner.number == number {
			found = append(found, inner)
		}
	}
	return found
}

// last returns the value of a field that is not repeated, which is empty if it is left out.
func (f field) last(number protowire.Number) (found field) {
	if all := f.all(number); len(all) > 0 {
		found = all[len(all)-1]
	}
	return found
}

func (f field) names(number protowire.Number) (names []string) {
	for _, inner := range f.all(number) {
		names = append(names, string(inner.content))
	}
	return names
}
