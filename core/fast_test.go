package core

import (
	"context"
	"image"
	"math/rand/v2"
	"testing"

	"flowrestore/internal/picture/raster"
	"flowrestore/internal/picture/testkit"
	"flowrestore/operators"
)

// metered counts the pixels that a flow map is shown.
type metered struct {
	FlowMap
	pixels *int
}

func (m metered) Velocity(ctx context.Context, x *raster.Planes, at Times) (*raster.Planes, error) {
	*m.pixels += raster.Area(x.Rect)
	return m.FlowMap.Velocity(ctx, x, at)
}

func TestCallsCoverOnlyWhatReachesTheWantedPart(t *testing.T) {
	rng, window, wanted := rand.New(rand.NewPCG(6, 6)), image.Rect(-8, 4, 56, 52), image.Rect(-5, 21, 30, 33)
	y, known := testkit.Random(rng, window, 3), testkit.Random(rng, window, 1).Map(func(v float32) float32 { return float32(int(v + 1)) })
	mask := operators.Mask{Known: known}
	solved := func(reach int) (x *raster.Planes, pixels int) {
		d := Denoiser{Map: metered{blurring{Geometry{Multiple: 2, Halo: 2, Side: 100, SMax: 1}}, &pixels}, Lookahead: 1, Wanted: wanted}
		x, err := Fast{Steps: 4, From: 0.9, To: 0.5, Spread: 1, Momentum: 0.6, DetailSteps: 2, Fresh: 0.5, Reach: reach}.
			Solve(t.Context(), d, operators.Gaussian{Operator: mask, Observed: mask.Apply(y), Guess: y})
		if err != nil {
			t.Fatal(err)
		}
		return x.Window(wanted), pixels
	}
	want, all := solved(0)
	if got, pixels := solved(2); testkit.Farthest(got, want) > 1e-6 || 2*pixels > all {
		t.Errorf("off by %g, for %d pixels of %d", testkit.Farthest(got, want), pixels, all)
	}
}
