package onnx

import (
	"bytes"
	"path/filepath"
	"slices"
	"testing"
)

func TestTheFinerHeadRunsOnlyWhenItIsWanted(t *testing.T) {
	Self = func() (string, error) { return filepath.Abs("../../../build/lib/libflowrestore.so") }
	model, err := ReadModel("")
	if err != nil {
		t.Fatal(err)
	}
	if head := []byte("/finer/Conv"); !bytes.Contains(model.data, head) || bytes.Contains(withoutOutput(model.data, "finer"), head) {
		t.Error("pruning did not take out the head")
	}
	in := Input{X: make([]float32, 3*16*16), Width: 16, Height: 16, S: 0.8, T: 0.9, Grain: make([]float32, mixedGrain)}
	for i := range in.X {
		in.X[i] = float32(i%11) / 11
	}
	var results [2][]float32
	for i, m := range []*Model{model, model.WithFiner()} {
		session, err := m.Open(CPU, 1)
		if err != nil {
			t.Fatal(err)
		}
		defer session.Close()
		if m.finer {
			in.Finer = make([]float32, 4*len(in.X))
		}
		if results[i], err = session.Run(t.Context(), in); err != nil {
			t.Fatal(err)
		}
	}
	if !slices.Equal(results[0], results[1]) {
		t.Error("pruning changed v")
	}
}
