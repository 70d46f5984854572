package core

import (
	"context"
	"image"
	"math"

	"flowrestore/internal/fault"
	"flowrestore/internal/network/onnx"
	"flowrestore/internal/picture/raster"
)

const (
	checkSide, raceSide = 64, 256
	// A GPU's v may differ from the CPU's by this much. It allows half precision, and is far
	// below the difference that black or garbled output makes, which is about 1.
	gpuTolerance = 0.05
	// A GPU must be this many times as fast as the CPU to be worth its memory and its risks.
	gpuAdvantage = 1.2
)

// Settle makes device=auto choose now, and returns the device in use.
func (n *Network) Settle() string {
	n.mutex.Lock()
	defer n.mutex.Unlock()
	n.search()
	return n.device
}

func likelyGPUs() []string {
	var names []string
	for _, provider := range onnx.Providers {
		if provider.Hardware != nil && provider.Hardware() {
			names = append(names, provider.Name)
		}
	}
	return names
}

// search moves device=auto, once, to the best GPU that is right and faster. The mutex is held.
func (n *Network) search() {
	if !n.auto || n.searched {
		return
	}
	n.searched = true
	for _, device := range n.gpus() {
		gpu, err := n.openChecked(device)
		if err != nil {
			continue
		}
		if gpuAdvantage*n.seconds(gpu) < n.seconds(n.cpu) {
			n.gpu, n.device = gpu, device
			return
		}
		gpu.Close()
	}
}

// openChecked opens a GPU and compares a small tile with the CPU's: some drivers return black.
func (n *Network) openChecked(device string) (session, error) {
	input := n.trialInput(checkSide)
	want, err := n.cpu.Run(context.Background(), input)
	if err != nil {
		return nil, n.failure(onnx.CPU, err)
	}
	gpu, err := n.open(device)
	if err != nil {
		return nil, err
	}
	got, err := gpu.Run(context.Background(), input)
	if err != nil {
		gpu.Close()
		return nil, n.failure(device, err)
	}
	for i := range want {
		if math.Abs(float64(got[i]-want[i])) > gpuTolerance {
			gpu.Close()
			return nil, fault.New(fault.ErrDevice, "device %s gives wrong results: update its driver, or use the cpu", device)
		}
	}
	return gpu, nil
}

// seconds times a second run, the first having compiled shaders and allocated memory.
func (n *Network) seconds(s session) (elapsed float64) {
	input := n.trialInput(raceSide)
	for range 2 {
		began := n.now()
		if _, err := s.Run(context.Background(), input); err != nil {
			return math.Inf(1)
		}
		elapsed = n.now().Sub(began).Seconds()
	}
	return elapsed
}

// trialInput is noise of about the given side, in a size that the model takes.
func (n *Network) trialInput(side int) onnx.Input {
	g := n.geometry
	r := raster.Align(image.Rect(0, 0, max(side, 16), max(side, 16)), g.Multiple)
	r = withFixedSize(r, r, g.Fixed)
	var white Times
	s := float32(min(max(0.8, g.SMin), g.SMax))
	return onnx.Input{X: raster.New(r, 3, 1).AddNoise(0.2, 0, 0).Pix, Width: r.Dx(), Height: r.Dy(), S: s, T: s, Grain: white.Grain[:]}
}
