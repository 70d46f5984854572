package network

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"flowrestore/internal/fault"
	"flowrestore/internal/network/onnx"
	"flowrestore/internal/network/weights"
)

// model is a network's files, and what it declares. Nothing changes it.
type model struct {
	Manifest
	float onnx.Source
	int8  *onnx.Source // nil if it has no such form, or this processor would gain little
}

func builtIn(role Role) (*model, error) {
	text, err := weights.Files.ReadFile(string(role) + ".json")
	var files struct{ File, Int8 string }
	var declared map[string]json.RawMessage
	if err = cmp.Or(err, json.Unmarshal(text, &files), json.Unmarshal(text, &declared)); err != nil {
		return nil, err
	}
	source := func(file string) onnx.Source {
		return onnx.Source{Name: "the built-in model " + file, Read: func() ([]byte, error) { return weights.Files.ReadFile(file) }}
	}
	m := &model{float: source(files.File)}
	if files.Int8 != "" && onnx.HasQuickInt8() {
		m.int8 = new(source(files.Int8))
	}
	// The int8 form has the same metadata, and is mostly the only one that is ever read.
	outline, err := cmp.Or(m.int8, &m.float).Outline()
	if err != nil {
		return nil, err
	}
	entries := ours(outline.Metadata)
	for key, value := range declared {
		entries[key] = string(value)
	}
	m.Manifest, err = parseManifest(m.float.Name, outline.Bytes, entries)
	return m, err
}

// ours picks this project's entries out of a model's metadata.
func ours(metadata map[string]string) map[string]string {
	entries := map[string]string{}
	for key, value := range metadata {
		if key, found := strings.CutPrefix(key, "flowrestore."); found {
			entries[key] = value
		}
	}
	return entries
}

func fileSource(path string) *onnx.Source {
	return &onnx.Source{Name: path, Path: path, Read: func() ([]byte, error) {
		if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() { // A pipe might never end.
			return nil, fmt.Errorf("%s is not a file", path)
		}
		return os.ReadFile(path)
	}}
}

// flowMapFile reads and checks a user's model.
func flowMapFile(path string) (*model, error) {
	m := &model{float: *fileSource(path)}
	outline, err := m.float.Outline()
	if err != nil {
		return nil, err
	}
	if m.Manifest, err = parseManifest(path, outline.Bytes, ours(outline.Metadata)); err != nil {
		return nil, err
	}
	return m, m.readSignature(outline)
}

// restorer returns the model that takes the role Restore, beside a user's file.
func (m *model) restorer() (*model, error) {
	if m.restoreFile == "" {
		return m, nil
	}
	name := m.float.Name
	second, err := flowMapFile(filepath.Join(filepath.Dir(name), m.restoreFile))
	if err != nil {
		return nil, fault.New(fault.ErrModel, "model %s needs %s beside it for this task: %w", name, m.restoreFile, err)
	}
	if !second.KnowsMixes || m.Multiple%second.Multiple != 0 || second.Width != m.Width || second.Height != m.Height {
		return nil, fault.New(fault.ErrModel, "model %s must know mixed damage, and take the sizes that %s takes", second.float.Name, name)
	}
	return second, nil
}

// readSignature checks that the model has a flow map's inputs and output, and notes any size that it insists on.
func (m *model) readSignature(outline onnx.Outline) error {
	for _, want := range []struct {
		among       []onnx.Port
		name, shape string
		rank        int
	}{
		{outline.Inputs, "x", "input x [N,3,H,W]", 4}, {outline.Inputs, "s", "input s [N]", 1},
		{outline.Inputs, "t", "input t [N]", 1}, {outline.Outputs, "v", "output v [N,3,H,W]", 4},
	} {
		i := slices.IndexFunc(want.among, func(port onnx.Port) bool { return port.Name == want.name })
		if i < 0 {
			return fault.New(fault.ErrModel, "model %s is not a flow map: it has no %s", m.float.Name, want.shape)
		}
		port := want.among[i]
		shape := port.Shape
		if want.name == "v" && shape == nil { // The runtime works it out.
			shape = make([]int, want.rank)
		}
		if port.Element != onnx.Float32 || len(shape) != want.rank || shape[0] > 1 || want.rank == 4 && shape[1] > 0 && shape[1] != 3 {
			return fault.New(fault.ErrModel, "model %s needs a float32 %s with N free or 1, but has %v", m.float.Name, want.shape, port)
		}
		if want.name == "x" && max(shape[2], shape[3]) > 0 {
			m.Height, m.Width = cmp.Or(shape[2], shape[3]), cmp.Or(shape[3], shape[2])
		}
	}
	return nil
}
