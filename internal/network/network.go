package network

import (
	"context"
	"errors"
	"slices"

	"flowrestore/internal/fault"
	"flowrestore/internal/network/onnx"
	"flowrestore/internal/picture/tiling"
)

// Tensor is one of a network's inputs or outputs.
type Tensor = onnx.Tensor

// Network is one of a store's. It is safe for concurrent use.
type Network struct {
	*Manifest
	store *Store
	model *model
	half  Half
	int8  bool
}

// Half is a share of a store's threads: 1 or 2, or 0 for them all. Any further ones are for feeding a GPU.
type Half int

// Halves lists the shares that can work side by side: none if there is one thread.
// Two windows at once keep the cores busier than one, whose threads wait for each other at every layer.
// A GPU is given more, in case it is through with a window before the next is ready; docs/devices.md has what was measured.
func (s *Store) Halves() (halves []Half) {
	most := 2
	if s.Device() != onnx.CPU {
		most = windowsForGPU
	}
	for n := 1; s.threads > 1 && n <= min(most, s.threads); n++ {
		halves = append(halves, Half(n))
	}
	return halves
}

// On returns the network with only a share of the threads.
func (n Network) On(half Half) Network {
	n.half = half
	return n
}

// Int8 returns the network, which if allowed runs in its quicker 8-bit form, where it has one.
func (n Network) Int8(allowed bool) Network {
	n.int8 = allowed
	return n
}

// SideBySide returns a network for each worker that should share so many windows.
func (n Network) SideBySide(windows int) []Network {
	if halves := n.store.Halves(); halves != nil && windows > 1 {
		return []Network{n.On(halves[0]), n.On(halves[1])}
	}
	return []Network{n}
}

// Layout cuts tiles whose windows fit in the memory that one call may take.
func (n Network) Layout() tiling.Layout {
	return tiling.Layout{Side: n.Side() - 2*n.Halo, Halo: n.Halo, Multiple: n.Multiple}
}

// Run fills the outputs. Cancelling ctx stops it within one layer's time.
//
// A provider may get one operator wrong, as WebGPU does a convolution of six channels. So a network's first call
// on a GPU is made on the CPU too, and if they differ it stays there. With device=auto, so does one that fails.
func (n Network) Run(ctx context.Context, outputs, inputs []Tensor) error {
	device, checked := n.store.place(n.model, inputs[0])
	if device != onnx.CPU && !checked {
		return n.runOnBoth(ctx, device, outputs, inputs)
	}
	err := n.runOn(ctx, device, outputs, inputs)
	if errors.Is(err, fault.ErrDevice) && n.store.auto {
		n.store.judge(n.model, false)
		return n.runOn(ctx, onnx.CPU, outputs, inputs)
	}
	return err
}

func (n Network) runOnBoth(ctx context.Context, gpu string, outputs, inputs []Tensor) error {
	if err := n.runOn(ctx, onnx.CPU, outputs, inputs); err != nil {
		return err
	}
	others := slices.Clone(outputs)
	for i := range others {
		others[i].Data = make([]float32, len(others[i].Data))
	}
	err := n.runOn(ctx, gpu, others, inputs)
	if err != nil && (ctx.Err() != nil || !n.store.auto) {
		return err
	}
	n.store.judge(n.model, err == nil && slices.EqualFunc(outputs, others, func(want, got Tensor) bool { return agree(want.Data, got.Data) }))
	return nil
}

func (n Network) runOn(ctx context.Context, device string, outputs, inputs []Tensor) error {
	if device == onnx.CPU && n.half > 2 { // Work that has fallen back from the GPU must not all take memory at once.
		n.store.fallenBack.Lock()
		defer n.store.fallenBack.Unlock()
		n.half = 2
	}
	n.store.mutex.Lock()
	loaded := n.store.session(n.form(device, outputs, inputs))
	n.store.mutex.Unlock()
	return loaded.Run(ctx, outputs, inputs)
}
