package onnx

// #include "probe.h"
import "C"

import (
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"sync"

	ort "github.com/yalue/onnxruntime_go"

	"flowrestore/internal/fault"
)

// CPU is the device that always works.
const CPU = "cpu"

// Provider is a kind of GPU that ONNX Runtime can use.
type Provider struct {
	Name  string
	needs string
	// Hardware reports, cheaply, whether this machine may have a real device of the kind.
	// It is nil for a provider that is too slow to start for auto to try it, or a list of devices.
	Hardware func() bool
	add      func(*ort.SessionOptions, adapter) error
}

// Providers lists them, the best first.
var Providers = []Provider{
	{"cuda", "an NVIDIA GPU from the GTX 16 or RTX 20 series on, CUDA 13, cuDNN 9 and the CUDA build of ONNX Runtime", hasNVIDIA, addCUDA},
	// TensorRT compiles for minutes at each new tile size, so it must be asked for.
	{"tensorrt", "all that cuda needs, and TensorRT 10 in LD_LIBRARY_PATH", nil, addTensorRT},
	{"directml", "Windows and a DirectX 12 GPU", on("windows"), addDirectML},
	{"coreml", "macOS", on("darwin"), addCoreML},
	{"webgpu", "a GPU with a Vulkan, DirectX 12 or Metal driver", hasWebGPU, addWebGPU},
}

func addProvider(options *ort.SessionOptions, device string) error {
	if device == CPU {
		return nil
	}
	for _, provider := range Providers {
		if provider.Name != device {
			continue
		}
		gpu, err := wantedGPU()
		if err == nil {
			if err = provider.add(options, gpu); err == nil {
				return nil
			}
			err = fmt.Errorf("it needs %s (%s)", provider.needs, brief(err))
		}
		return fault.New(fault.ErrDevice, "device %s cannot be used: %w", device, err)
	}
	return fault.New(fault.ErrDevice, "device %s cannot be used: there is no such device", device)
}

// Offered checks only that the runtime has a provider and its libraries. It loads no model.
func (p Provider) Offered() error {
	defer turnOn(p.Name)()
	options, err := sessionOptions(1)
	if err != nil {
		return err
	}
	defer func() { _ = options.Destroy() }()
	return addProvider(options, p.Name)
}

func on(system string) func() bool { return func() bool { return runtime.GOOS == system } }

func exists(pattern string) bool {
	matches, _ := filepath.Glob(pattern)
	return len(matches) > 0
}

func hasNVIDIA() bool {
	return exists("/dev/nvidiactl") || exists("/dev/dxg") || exists(filepath.Join(Getenv("SystemRoot"), "System32", "nvcuda.dll"))
}

var vulkan = sync.OnceValue(func() C.int { return C.probe_vulkan() })

// On Windows a software adapter is not told apart, but loses the race with the CPU.
func hasWebGPU() bool {
	return runtime.GOOS == "darwin" || runtime.GOOS == "windows" ||
		(exists("/dev/dri/renderD*") || exists("/dev/nvidiactl")) && vulkan() == C.VULKAN_HARDWARE
}

func addWebGPU(options *ort.SessionOptions, gpu adapter) error {
	if err := preload("dxil.dll", "dxcompiler.dll"); err != nil {
		return err
	}
	if runtime.GOOS == "linux" {
		switch vulkan() {
		case C.VULKAN_NO_LOADER:
			return errors.New("libvulkan.so.1 is not installed")
		case C.VULKAN_NO_ADAPTER:
			return errors.New("no Vulkan driver offers an adapter")
		}
	}
	return withoutWarnings(func() error { return options.AppendExecutionProvider("WebGPU", gpu.forWebGPU()) })
}

func addCUDA(options *ort.SessionOptions, gpu adapter) error {
	loadNVIDIALibraries()
	cuda, err := ort.NewCUDAProviderOptions()
	if err != nil {
		return err
	}
	if err = cuda.Update(gpu.forCUDA()); err == nil {
		err = options.AppendExecutionProviderCUDA(cuda)
	}
	return errors.Join(err, cuda.Destroy())
}

func addTensorRT(options *ort.SessionOptions, gpu adapter) error {
	loadNVIDIALibraries()
	tensorRT, err := ort.NewTensorRTProviderOptions()
	if err != nil {
		return err
	}
	if err = tensorRT.Update(gpu.numbered()); err == nil {
		err = options.AppendExecutionProviderTensorRT(tensorRT)
	}
	if err := errors.Join(err, tensorRT.Destroy()); err != nil {
		return err
	}
	return addCUDA(options, gpu)
}

func addDirectML(options *ort.SessionOptions, gpu adapter) error {
	if err := preload("DirectML.dll"); err != nil {
		return err
	}
	return options.AppendExecutionProvider("DML", gpu.forDirectML())
}

func addCoreML(options *ort.SessionOptions, _ adapter) error {
	return options.AppendExecutionProviderCoreMLV2(map[string]string{"ModelFormat": "MLProgram"})
}
