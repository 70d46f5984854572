package onnx

import (
	"slices"

	"google.golang.org/protobuf/encoding/protowire"
)

// Numbers of fields in onnx.proto.
const (
	modelGraph             = 7
	graphNode, graphOutput = 1, 12
	nodeInput, nodeOutput  = 1, 2
	valueName              = 1
)

// withoutOutput returns a model that lacks an output, and the nodes that serve only that.
// ONNX Runtime runs every node, whichever outputs it is asked for.
func withoutOutput(model []byte, name string) []byte {
	var out []byte
	for _, f := range fieldsOf(model) {
		if f.number != modelGraph {
			out = append(out, f.whole...)
			continue
		}
		out = protowire.AppendBytes(protowire.AppendTag(out, modelGraph, protowire.BytesType), pruned(f.content, name))
	}
	return out
}

func pruned(graph []byte, name string) []byte {
	fields := slices.DeleteFunc(fieldsOf(graph), func(f field) bool {
		return f.number == graphOutput && slices.Contains(f.names(valueName), name)
	})
	needed := map[string]bool{}
	for _, f := range fields {
		if f.number == graphOutput {
			for _, output := range f.names(valueName) {
				needed[output] = true
			}
		}
	}
	parts := make([][]byte, len(fields))
	for i, f := range slices.Backward(fields) { // A node comes after those that feed it.
		if f.number == graphNode {
			if !slices.ContainsFunc(f.names(nodeOutput), func(output string) bool { return needed[output] }) {
				continue
			}
			for _, input := range f.names(nodeInput) {
				needed[input] = input != "" // which stands for one that is left out
			}
		}
		parts[i] = f.whole
	}
	return slices.Concat(parts...)
}

// field is one of a protocol buffer's. It has content if it is a string or a message.
type field struct {
	number         protowire.Number
	whole, content []byte
}

// fieldsOf stops at the first fault, which leaves a model that the runtime refuses.
func fieldsOf(message []byte) (fields []field) {
	for len(message) > 0 {
		number, kind, length := protowire.ConsumeField(message)
		if length < 0 {
			break
		}
		f := field{number: number, whole: message[:length]}
		if _, _, tag := protowire.ConsumeTag(message); kind == protowire.BytesType {
			f.content, _ = protowire.ConsumeBytes(message[tag:])
		}
		fields, message = append(fields, f), message[length:]
	}
	return fields
}

func (f field) names(number protowire.Number) (names []string) {
	for _, inner := range fieldsOf(f.content) {
		if inner.number == number {
			names = append(names, string(inner.content))
		}
	}
	return names
}
