package onnx

import (
	"io/fs"
	"os"
	"path/filepath"
)

// What the CUDA provider opens by name. Each finds the rest of its own package by itself.
var nvidiaLibraries = []string{"libcudart", "libcublasLt", "libcublas", "libcurand", "libnvrtc", "libcudnn"}

// pipsNVIDIALibraries lists those that pip has installed beside the runtime, which is in onnxruntime/capi.
func pipsNVIDIALibraries(runtimeFolder string) (paths []string) {
	packages := filepath.Join(runtimeFolder, "..", "..", "nvidia")
	for _, name := range nvidiaLibraries {
		found, _ := fs.Glob(os.DirFS(packages), "*/lib/"+name+".so.*")
		for _, path := range found {
			paths = append(paths, filepath.Join(packages, path))
		}
	}
	return paths
}

// loadNVIDIALibraries spares the user LD_LIBRARY_PATH: the provider does not look in pip's folders, but
// takes a library that is loaded already. It is left to say which one is missing.
func loadNVIDIALibraries() {
	for _, path := range pipsNVIDIALibraries(runtimeFolder) {
		loadLibrary(path)
	}
}
