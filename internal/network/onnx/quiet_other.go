//go:build !unix

package onnx

// withoutWarnings only calls work: on Windows, WebGPU runs only when it is asked for by name.
func withoutWarnings(work func() error) error { return work() }
