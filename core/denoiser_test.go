package core

import (
	"context"
	"fmt"
	"image"
	"math/rand/v2"
	"testing"

	"flowrestore/internal/picture/grain"
	"flowrestore/internal/picture/raster"
	"flowrestore/internal/picture/testkit"
)

// blurring is a flow map with a known reach, which refuses any input that its geometry forbids.
type blurring struct{ geometry Geometry }

func (b blurring) Geometry() Geometry { return b.geometry }

func (b blurring) Velocity(_ context.Context, x *raster.Planes, at Times) (*raster.Planes, error) {
	g, size := b.geometry, x.Rect.Size()
	fits := max(size.X, size.Y) <= g.Side && x.Rect == raster.Align(x.Rect, g.Multiple)
	if g.Fixed[0] > 0 {
		fits = size == image.Pt(g.Fixed[0], g.Fixed[1])
	}
	if !fits || x.Channels != 3 || at.S < g.SMin || at.S > g.SMax {
		return nil, fmt.Errorf("given %v with %d channels at s=%g", x.Rect, x.Channels, at.S)
	}
	return x.Smooth(0.4, 0.2, 0.1), nil
}

func TestTilesAndTurnsGiveTheWholeImagesResult(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for _, geometry := range []Geometry{
		{Multiple: 4, Halo: 3, Side: 24, SMax: 1},
		{Multiple: 1, Halo: 2, Side: 12, Fixed: [2]int{20, 12}, SMax: 1},
	} {
		whole := Denoiser{Map: blurring{Geometry{Multiple: geometry.Multiple, Side: 1000, SMax: 1}}}
		for turn := range 40 {
			r := image.Rect(0, 0, 1+rng.IntN(70), 1+rng.IntN(70)).Add(image.Pt(rng.IntN(20)-10, rng.IntN(20)-10))
			y := testkit.Random(rng, r, 1+2*rng.IntN(2))
			want, _ := whole.Denoise(context.Background(), y, grain.White(0.3), 0)
			got, err := Denoiser{Map: blurring{geometry}}.Denoise(context.Background(), y, grain.White(0.3), turn)
			if err != nil {
				t.Fatalf("%v in %+v: %v", r, geometry, err)
			}
			// How a border is padded depends on the geometry.
			if inner := r.Inset(2); got.Rect != r || testkit.Farthest(got.Window(inner), want.Window(inner)) > 1e-5 {
				t.Fatalf("%v in %+v: off by %g", r, geometry, testkit.Farthest(got, want))
			}
		}
	}
}

func TestNoiseOutsideTheTrainedRange(t *testing.T) {
	d := Denoiser{Map: blurring{Geometry{Multiple: 1, Side: 100, SMin: 0.2, SMax: 0.9}}}
	y := testkit.Random(rand.New(rand.NewPCG(5, 5)), image.Rect(0, 0, 9, 9), 3)
	last := float32(0)
	for _, sigma := range []float64{1e-3, 1e-2, 0.1, 100} {
		x, err := d.Denoise(context.Background(), y, grain.White(sigma), 0)
		if err != nil {
			t.Fatal(err)
		}
		change := testkit.Farthest(x, y)
		if change <= last || sigma == 1e-3 && change > 1e-4 {
			t.Errorf("sigma %g changes the image by %g, after %g for less noise", sigma, change, last)
		}
		last = change
	}
}
