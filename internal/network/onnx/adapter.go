package onnx

import (
	"cmp"
	"fmt"
	"strconv"
)

// GPUVariable names the environment variable that chooses among a machine's GPUs.
const GPUVariable = "FLOWRESTORE_GPU"

// adapter is that choice: the fastest unless it says otherwise.
type adapter struct {
	frugal bool
	number string // in the provider's own order, if not empty
}

func wantedGPU() (adapter, error) {
	text := Getenv(GPUVariable)
	if text == "" || text == "fast" || text == "frugal" {
		return adapter{frugal: text == "frugal"}, nil
	}
	if _, err := strconv.ParseUint(text, 10, 8); err != nil {
		return adapter{}, fmt.Errorf("%s is %q, but must be fast, frugal or an adapter's number", GPUVariable, text)
	}
	return adapter{number: text}, nil
}

// numbered has CUDA's default, since it puts the fastest first.
func (a adapter) numbered() map[string]string {
	return map[string]string{"device_id": cmp.Or(a.number, "0")}
}

func (a adapter) forCUDA() map[string]string {
	options := a.numbered()
	options["cudnn_conv_algo_search"] = "HEURISTIC" // An exhaustive one would be repeated for every tile size.
	options["use_tf32"] = "0"                       // Its ten bits are too few for 16-bit pixels.
	return options
}

// Adapter 0 is the one that drives the screen, which on a laptop is often the slow one.
func (a adapter) forDirectML() map[string]string {
	switch {
	case a.number != "":
		return a.numbered()
	case a.frugal:
		return map[string]string{"device_filter": "gpu", "performance_preference": "minimum_power"}
	}
	return map[string]string{"device_filter": "gpu", "performance_preference": "high_performance"}
}

func (a adapter) forWebGPU() map[string]string {
	if a.frugal {
		return map[string]string{"powerPreference": "low-power"}
	}
	return map[string]string{"powerPreference": "high-performance"}
}
