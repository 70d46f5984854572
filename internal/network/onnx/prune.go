package onnx

import (
	"slices"

	"google.golang.org/protobuf/encoding/protowire"
)

// withOnly returns a model without its other outputs, and the nodes that serve only those; or nil if it has no others.
// ONNX Runtime runs every node, whichever outputs it is asked for.
func withOnly(model []byte, outputs []string) []byte {
	if len(field{content: model}.last(modelGraph).all(graphOutput)) <= len(outputs) {
		return nil
	}
	var out []byte
	for _, f := range fieldsOf(model) {
		if f.number != modelGraph {
			out = append(out, f.whole...)
			continue
		}
		out = protowire.AppendBytes(protowire.AppendTag(out, modelGraph, protowire.BytesType), pruned(f.content, outputs))
	}
	return out
}

func pruned(graph []byte, outputs []string) []byte {
	fields := slices.DeleteFunc(fieldsOf(graph), func(f field) bool {
		return f.number == graphOutput && !slices.Contains(outputs, string(f.last(valueName).content))
	})
	needed := map[string]bool{}
	for _, output := range outputs {
		needed[output] = true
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
