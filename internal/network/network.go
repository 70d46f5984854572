package network

import (
	"context"
	"errors"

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

// Half is a share of a store's threads: 1 or 2, or 0 for them all.
type Half int

// Halves lists the shares that can work side by side: none if there is one thread.
// Two windows at once keep the cores busier than one, whose threads wait for each other at every layer.
func (s *Store) Halves() []Half {
	if s.threads < 2 {
		return nil
	}
	return []Half{1, 2}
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

// Run fills the outputs. Cancelling ctx stops it within one layer's time. With device=auto, a network that
// fails on the GPU stays on the CPU from then on.
func (n Network) Run(ctx context.Context, outputs, inputs []Tensor) error {
	err := n.run(ctx, outputs, inputs)
	if errors.Is(err, fault.ErrDevice) && n.store.keepOnCPU(n.model) {
		return n.run(ctx, outputs, inputs)
	}
	return err
}

func (n Network) run(ctx context.Context, outputs, inputs []Tensor) error {
	s, shape := n.store, inputs[0].Shape
	s.mutex.Lock()
	device := s.deviceFor(n.model, shape[len(shape)-2]*shape[len(shape)-1])
	loaded := s.session(n.form(device, outputs, inputs))
	s.mutex.Unlock()
	return loaded.Run(ctx, outputs, inputs)
}
