package onnx

import (
	"bytes"
	"os"
	"testing"
)

func TestNodesThatServeNoWantedOutputAreTakenOut(t *testing.T) {
	model, err := os.ReadFile("../weights/prior.onnx")
	if err != nil {
		t.Fatal(err)
	}
	head, pruned := []byte("/finer/Conv"), withOnly(model, []string{"v"})
	if !bytes.Contains(model, head) || len(pruned) == 0 || bytes.Contains(pruned, head) {
		t.Error("pruning did not take out the head")
	}
	if withOnly(model, []string{"v", "finer"}) != nil {
		t.Error("a model was pruned although all its outputs are wanted")
	}
}
