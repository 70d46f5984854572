package onnx

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestPipsNVIDIALibrariesAreFoundBesideTheRuntime(t *testing.T) {
	packages := filepath.Join(t.TempDir(), "my [packages]")
	wanted := []string{"cu13/lib/libcudart.so.13", "cu13/lib/libcublas.so.13", "cudnn/lib/libcudnn.so.9"}
	others := []string{"cu13/lib/libnvblas.so.13", "cu13/lib/libcudart_static.a", "cudnn/lib/libcudnn_adv.so.9"}
	for i, name := range slices.Concat(wanted, others) {
		path := filepath.Join(packages, "nvidia", name)
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, nil, 0o600); err != nil {
			t.Fatal(err)
		}
		if i < len(wanted) {
			wanted[i] = path
		}
	}
	if found := pipsNVIDIALibraries(filepath.Join(packages, "onnxruntime", "capi")); !slices.Equal(found, wanted) {
		t.Errorf("found %q, want %q", found, wanted)
	}
}
