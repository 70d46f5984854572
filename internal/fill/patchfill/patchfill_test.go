package patchfill

import (
	"image"
	"math"
	"slices"
	"testing"

	"flowrestore/internal/picture/raster"
)

var whole, hole = image.Rect(0, 0, 200, 160), image.Rect(60, 40, 140, 120)

func painted(tone func(p image.Point) float32) *raster.Planes {
	p := raster.New(whole, 1, 1)
	p.EachRow(func(_, y int, row []float32) {
		for x := range row {
			row[x] = tone(image.Pt(x, y))
		}
	})
	return p
}

func within(r image.Rectangle) *raster.Planes {
	return painted(func(p image.Point) float32 {
		if p.In(r) {
			return 1
		}
		return 0
	})
}

// filled hides the hole, and takes the layout's reduced copy for the guide.
func filled(t *testing.T, picture, layout *raster.Planes, seed uint64) *Fill {
	t.Helper()
	known := within(hole).Complement()
	fill, err := Run(t.Context(), picture.Clone().Multiply(known), known, Guide{layout.Shrink(6), 6}, seed)
	if fill == nil {
		t.Fatal("there is no fill: ", err)
	}
	return fill
}

func TestTwoTonesMeetWithoutASeam(t *testing.T) {
	// The light changes only across the hole's columns, and all that lies above and below them is too unlike to copy.
	layout := painted(func(p image.Point) float32 {
		if p.X >= hole.Min.X && p.X < hole.Max.X && !p.In(hole) {
			return -0.9
		}
		return 0.2 * min(max(float32(p.X-hole.Min.X)/float32(hole.Dx()), 0), 1)
	})
	fill := filled(t, layout.Clone().AddNoise(0.02, 1, 0), layout, 0)
	for name, p := range map[string]*raster.Planes{"soft": fill.Soft, "sharp": fill.Sharp} {
		middle, steepest := p.Window(image.Rect(hole.Min.X-4, 76, hole.Max.X+4, 84)).Shrink(4), 0.0
		for i, v := range middle.Row(0, 19)[1:] {
			steepest = max(steepest, math.Abs(float64(v-middle.Row(0, 19)[i])))
		}
		if steepest > 0.05 {
			t.Errorf("the %s fill steps by %.2f of the 0.2 between its sides", name, steepest)
		}
	}
}

func TestALoneThingIsNotCopied(t *testing.T) {
	sea := raster.New(whole, 1, 1)
	for seed := range uint64(3) {
		picture := sea.Clone().AddNoise(0.5, seed, 0).Smooth(0.2, 0.2, 0.2).AddNoise(0.05, seed, 1)
		for _, at := range []image.Point{{30, 30}, {45, 80}, {30, 130}, {100, 22}, {100, 138}, {170, 30}, {155, 80}, {170, 130}} {
			// Its mean is the sea's, so that the coarse levels cannot see it.
			picture.Mix(1, 1.2, within(image.Rect(0, 0, 1, 2).Add(at))).Mix(1, -1.2, within(image.Rect(1, 0, 2, 2).Add(at)))
		}
		if peak := slices.Max(filled(t, picture, sea, seed).Sharp.Window(hole).Pix); peak > 0.7 {
			t.Errorf("with seed %d the fill has a buoy of %.2f", seed, peak)
		}
	}
}

func TestOnlyLoneThingsAreDistinct(t *testing.T) {
	for name, c := range map[string]struct {
		shape *raster.Planes
		want  float32
	}{
		"a speck":  {within(image.Rect(98, 78, 102, 82)), 1},
		"a boat":   {within(image.Rect(88, 74, 112, 86)), 1},
		"a line":   {within(image.Rect(0, 79, 200, 81)), 0},
		"a corner": {within(image.Rect(100, 80, 200, 160)), 0},
		"dots":     {painted(func(p image.Point) float32 { return float32(p.X % 6 / 5 * (p.Y % 6 / 5)) }), 0},
	} {
		if got := distinct(c.shape.AddNoise(0.05, 1, 0), within(whole)).At(0, 100, 80); got != c.want {
			t.Errorf("for %s it is %v", name, got)
		}
	}
}
