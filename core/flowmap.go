// Package core is the mathematics of "Flow Map Denoisers" (arXiv 2606.19802): flow maps, the
// average denoiser, and the solvers that alternate it with a data step. It knows no task.
//
// Its types are the project's own; programs use package plugin.
package core

import (
	"context"

	"flowrestore/internal/network/conditioning"
	"flowrestore/internal/picture/raster"
)

// FlowMap carries images along the flow from noise (time 0) to clean photos (time 1).
type FlowMap interface {
	// Velocity returns v(x, s, t), the average velocity from s to t. x has three channels and a
	// size that Geometry allows. If the grain asks for a finer result, v leads there from x enlarged
	// bicubically. It is safe for concurrent use.
	Velocity(ctx context.Context, x *raster.Planes, at Times) (*raster.Planes, error)
	Geometry() Geometry
}

// Times is what a flow map is conditioned on.
type Times struct {
	S, T  float64
	Grain conditioning.Vector
	Rough bool // an answer rounded to about a tenth of the error that is left anyway will do

	damage conditioning.Damage // what Grain encodes, if that is known
}

func (at Times) described() conditioning.Damage {
	if at.damage == nil {
		return conditioning.Encoded{Vector: at.Grain}
	}
	return at.damage
}

// Geometry says what inputs a flow map takes.
type Geometry struct {
	Multiple   int     // sides are multiples of this
	Halo       int     // pixels of context that an output pixel depends on
	Side       int     // the longest side, for the sake of memory
	Fixed      [2]int  // the only width and height, or 0 where any will do
	SMin, SMax float64 // the range of s that it was trained on
	Grain      bool    // it heeds Times.Grain
	Mixed      bool    // it knows mixed damage too, and gives finer results
}

type float interface{ ~float32 | ~float64 }

// ahead returns the paper's t for a lookahead that runs from 0 (t = s) to 1 (t = 1).
func ahead(s, lookahead float64) float64 { return s + lookahead*(1-s) }
