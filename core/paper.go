package core

import (
	"context"
	"math"

	"flowrestore/internal/network/conditioning"
	"flowrestore/internal/picture/grain"
	"flowrestore/internal/picture/raster"
)

// Problem is an observation and the degradation behind it.
type Problem interface {
	// Start returns a first guess.
	Start() *raster.Planes
	// Gradient returns the gradient of the data term at x.
	Gradient(x *raster.Planes) *raster.Planes
	// Step returns the image that best explains the observation, given a prior belief that each
	// pixel lies within about `spread` of z. It may reuse z.
	Step(z *raster.Planes, spread float64) *raster.Planes
}

// Paper is Algorithm 1 of the paper, with s_k = k/Steps and step sizes (1-s_k)^Alpha.
type Paper struct {
	Steps int
	Alpha float64
	Seed  uint64
}

// Solve runs the algorithm.
func (p Paper) Solve(ctx context.Context, d Denoiser, problem Problem) (*raster.Planes, error) {
	var err error
	if d.Map, err = trueFlow(d.Map); err != nil {
		return nil, err
	}
	start, geometry, fresh := problem.Start(), d.Map.Geometry(), 1-tuningOf(d.Map).Cooling
	schedule := make([]iteration, p.Steps)
	for k := range schedule {
		s := float64(k) / float64(p.Steps)
		schedule[k] = iteration{s: min(max(s, geometry.SMin), geometry.SMax), rate: math.Pow(1-s, p.Alpha)}
	}
	x, err := algorithm1(start.Pix, schedule,
		func(x []float32) []float32 { return problem.Gradient(start.With(x)).Pix },
		func(k int) []float32 { return start.Like().AddNoise(fresh, p.Seed, k).Pix },
		func(x []float32, s float64) ([]float32, error) {
			v, err := d.velocity(ctx, start.With(x), whiteAt(s, d.Lookahead, start.Channels), 0)
			if err != nil {
				return nil, err
			}
			return v.Pix, nil
		})
	return start.With(x), err
}

// whiteAt conditions a flow map on white noise at time s.
func whiteAt(s, lookahead float64, channels int) Times {
	at := Times{S: s, T: ahead(s, lookahead)}
	if channels == 1 {
		_, at.Grain = conditioning.Noise{Bands: grain.White(1).AsRGB()}.Encode()
	}
	return at
}

type iteration struct{ s, rate float64 }

func algorithm1[F float](x []F, schedule []iteration,
	gradient func(x []F) []F, noise func(k int) []F, velocity func(x []F, s float64) ([]F, error),
) ([]F, error) {
	for k, at := range schedule {
		s, rate := F(at.s), F(at.rate)
		g, epsilon := gradient(x), noise(k)
		for i := range x {
			z := x[i] - rate*g[i]         // gradient step
			x[i] = (1-s)*epsilon[i] + s*z // renoising
		}
		v, err := velocity(x, at.s)
		if err != nil {
			return nil, err
		}
		for i := range x {
			x[i] += (1 - s) * v[i] // average denoiser
		}
	}
	return x, nil
}
