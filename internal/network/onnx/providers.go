package onnx

// #include "probe.h"
import "C"

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"sync"

	ort "github.com/yalue/onnxruntime_go"
)

// CPU is the device that always works.
const CPU = "cpu"

// Provider is a kind of GPU that ONNX Runtime can use.
type Provider struct {
	Name  string
	needs string
	// Hardware reports, cheaply, whether this machine may have a real device of the kind.
	// It is nil for a provider that is never chosen automatically.
	Hardware func() bool
	add      func(*ort.SessionOptions) error
}

// Providers lists them, the best first.
var Providers = []Provider{
	{"cuda", "an NVIDIA GPU, CUDA, cuDNN and the CUDA build of ONNX Runtime", hasNVIDIA, addCUDA},
	// TensorRT compiles for minutes at each new tile size, so it must be asked for.
	{"tensorrt", "an NVIDIA GPU, CUDA, cuDNN, TensorRT and the CUDA build of ONNX Runtime", nil, addTensorRT},
	{"directml", "Windows and a DirectX 12 GPU", on("windows"), addDirectML},
	{"coreml", "macOS", on("darwin"), addCoreML},
	{"webgpu", "a GPU with a Vulkan, DirectX 12 or Metal driver", hasWebGPU, addWebGPU},
}

func addProvider(options *ort.SessionOptions, name string) error {
	for _, provider := range Providers {
		if provider.Name == name {
			if err := provider.add(options); err != nil {
				return fmt.Errorf("it needs %s (%s)", provider.needs, brief(err))
			}
			return nil
		}
	}
	return errors.New("there is no such device")
}

func on(system string) func() bool { return func() bool { return runtime.GOOS == system } }

func exists(pattern string) bool {
	matches, _ := filepath.Glob(pattern)
	return len(matches) > 0
}

func hasNVIDIA() bool {
	return exists("/dev/nvidiactl") || exists("/dev/dxg") || exists(filepath.Join(os.Getenv("SystemRoot"), "System32", "nvcuda.dll"))
}

var vulkan = sync.OnceValue(func() C.int { return C.probe_vulkan() })

// Windows is left to DirectML, which refuses software adapters by itself.
func hasWebGPU() bool {
	return runtime.GOOS == "darwin" ||
		(exists("/dev/dri/renderD*") || exists("/dev/nvidiactl")) && vulkan() == C.VULKAN_HARDWARE
}

func addWebGPU(options *ort.SessionOptions) error {
	if runtime.GOOS == "linux" {
		switch vulkan() {
		case C.VULKAN_NO_LOADER:
			return errors.New("libvulkan.so.1 is not installed")
		case C.VULKAN_NO_ADAPTER:
			return errors.New("no Vulkan driver offers an adapter")
		}
	}
	return withoutWarnings(func() error { return options.AppendExecutionProvider("WebGPU", nil) })
}

func addCUDA(options *ort.SessionOptions) error {
	cuda, err := ort.NewCUDAProviderOptions()
	if err != nil {
		return err
	}
	// An exhaustive search would be repeated for every tile size.
	if err = cuda.Update(map[string]string{"cudnn_conv_algo_search": "HEURISTIC"}); err == nil {
		err = options.AppendExecutionProviderCUDA(cuda)
	}
	return errors.Join(err, cuda.Destroy())
}

func addTensorRT(options *ort.SessionOptions) error {
	tensorRT, err := ort.NewTensorRTProviderOptions()
	if err != nil {
		return err
	}
	if err := errors.Join(options.AppendExecutionProviderTensorRT(tensorRT), tensorRT.Destroy()); err != nil {
		return err
	}
	return addCUDA(options)
}

func addDirectML(options *ort.SessionOptions) error {
	return options.AppendExecutionProviderDirectML(0)
}

func addCoreML(options *ort.SessionOptions) error {
	return options.AppendExecutionProviderCoreMLV2(map[string]string{"ModelFormat": "MLProgram"})
}
