package core

import (
	"context"

	"flowrestore/internal/network"
	"flowrestore/internal/network/conditioning"
	"flowrestore/internal/picture/raster"
)

// Network is the FlowMap that a store's networks make up. Each damage goes to the one whose role it is.
type Network struct {
	store *network.Store
	half  network.Half
	only  *network.Network // if not nil, it takes every call
}

// OpenNetwork loads a model, the built-in one if path is empty. The device is "auto", "cpu" or a
// GPU provider's name.
func OpenNetwork(path, device string, threads int) (*Network, error) {
	store, err := network.Open(path, device, threads)
	if err != nil {
		return nil, err
	}
	return NetworkOf(store), nil
}

// NetworkOf returns a store's flow map.
func NetworkOf(store *network.Store) *Network { return &Network{store: store} }

// Close frees the store. No call may be under way.
func (n *Network) Close() { n.store.Close() }

// Device names the device that the next call will run on.
func (n *Network) Device() string { return n.store.Device() }

// Settle makes device=auto choose now, and returns the device in use.
func (n *Network) Settle() string { return n.store.Settle() }

// Halves returns the network twice, each with half of its threads, or nil if it has only one. On a GPU it may return more than two.
func (n *Network) Halves() (halves []FlowMap) {
	for _, half := range n.store.Halves() {
		halves = append(halves, &Network{n.store, half, n.only})
	}
	return halves
}

func (n *Network) manifest() *network.Manifest {
	if n.only != nil {
		return n.only.Manifest
	}
	return n.store.FlowMap()
}

// Geometry implements FlowMap.
func (n *Network) Geometry() Geometry {
	m := n.manifest()
	g := Geometry{Multiple: m.Multiple, Halo: m.Halo, Side: n.store.Side(), SMin: m.SMin, SMax: m.SMax, Grain: m.KnowsNoise, Mixed: m.KnowsMixes}
	if m.Width > 0 {
		g.Fixed, g.Multiple = [2]int{m.Width, m.Height}, 1
	}
	return g
}

// Velocity implements FlowMap.
func (n *Network) Velocity(ctx context.Context, x *raster.Planes, at Times) (*raster.Planes, error) {
	damage := at.described()
	chosen, err := n.networkFor(damage)
	if err != nil {
		return nil, err
	}
	return chosen.On(n.half).Int8(at.Rough).Velocity(ctx, x, at.S, at.T, damage)
}

func (n *Network) networkFor(damage conditioning.Damage) (network.Network, error) {
	if n.only != nil {
		return *n.only, nil
	}
	return n.store.Network(network.RoleFor(damage))
}

// trueFlow returns the part of a flow map that can look ahead in every call. The other built-in
// networks make contrast in one call, which would pile up over many.
func trueFlow(m FlowMap) (FlowMap, error) {
	n, ok := m.(*Network)
	if !ok {
		return m, nil
	}
	flow, err := n.store.Network(network.Flow)
	return &Network{n.store, n.half, &flow}, err
}

// tuningOf returns the constants that suit a flow map's weights.
func tuningOf(m FlowMap) *network.Tuning {
	if n, ok := m.(*Network); ok {
		return &n.manifest().Tuning
	}
	return new(network.DefaultTuning())
}
