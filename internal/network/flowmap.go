package network

import (
	"context"
	"errors"

	"flowrestore/internal/fault"
	"flowrestore/internal/network/conditioning"
	"flowrestore/internal/numeric/resample"
	"flowrestore/internal/picture/raster"
)

// ErrSmallerTiles asks the caller of Velocity to read the store's Side again, and retry.
var ErrSmallerTiles = errors.New("the device needs smaller tiles")

// RoleFor returns the role of the flow map that undoes a damage.
func RoleFor(damage conditioning.Damage) Role {
	if damage.IsLoss() {
		return Restore
	}
	return Denoise
}

// Velocity runs a flow map on RGB planes, and returns v(x, s, t). If the damage asks for a finer result,
// v leads there from x enlarged bicubically.
func (n Network) Velocity(ctx context.Context, x *raster.Planes, s, t float64, damage conditioning.Damage) (*raster.Planes, error) {
	outputs, inputs := n.flowTensors(x, s, t, damage)
	device, _ := n.store.place(n.model, inputs[0])
	if err := n.runOn(ctx, device, outputs, inputs); errors.Is(err, fault.ErrDevice) && n.store.retreat(max(x.Rect.Dx(), x.Rect.Dy())) {
		return nil, ErrSmallerTiles
	} else if err != nil {
		return nil, err
	}
	return velocityIn(outputs, x, s), nil
}

// Denoise runs a flow map whose input has one size only, and so needs no tiles. It returns the average denoiser's answer.
func (n Network) Denoise(ctx context.Context, y *raster.Planes, lookahead float64, damage conditioning.Damage) (*raster.Planes, error) {
	sigma, vector := damage.Encode()
	s := min(max(1/(1+sigma), n.SMin), n.SMax)
	x := y.Clone().Scale(float32(s))
	outputs, inputs := n.flowTensors(x, s, s+lookahead*(1-s), damage)
	if err := n.Run(ctx, outputs, inputs); err != nil {
		return nil, err
	}
	return resample.Enlarge(x, vector.Scale()).Mix(1, float32(1-s), velocityIn(outputs, x, s)), nil
}

func velocityIn(outputs []Tensor, x *raster.Planes, s float64) *raster.Planes {
	v := x.With(outputs[0].Data)
	if len(outputs) == 1 {
		return v
	}
	large := resample.Enlarge(v, 2)
	return large.Mix(1, float32(1/(1-s)), large.With(outputs[1].Data))
}

// flowTensors lays out a call as docs/models.md describes it. Each model is told as much of the damage as it knows.
func (n Network) flowTensors(x *raster.Planes, s, t float64, damage conditioning.Damage) (outputs, inputs []Tensor) {
	tensor := func(name string, data []float32, shape ...int) Tensor {
		return Tensor{Name: name, Data: data, Shape: shape}
	}
	height, width := x.Rect.Dy(), x.Rect.Dx()
	outputs = []Tensor{tensor("v", make([]float32, len(x.Pix)), 1, 3, height, width)}
	inputs = []Tensor{tensor("x", x.Pix, 1, 3, height, width), tensor("s", []float32{float32(s)}, 1), tensor("t", []float32{float32(t)}, 1)}
	_, vector := damage.Encode()
	if vector.Scale() > 1 {
		outputs = append(outputs, tensor("finer", make([]float32, 4*len(x.Pix)), 1, 3, 2*height, 2*width))
	}
	switch {
	case n.KnowsMixes:
		inputs = append(inputs, tensor("grain", vector[:], 1, len(vector)))
	case n.KnowsNoise:
		inputs = append(inputs, tensor("grain", vector[:conditioning.NoiseEntries], 1, conditioning.NoiseEntries))
	}
	return outputs, inputs
}
