package kernel

import (
	"image"
	"slices"
	"testing"

	"flowrestore/internal/picture/raster"
)

func TestKernelsWithNoBackgroundStayAsTheyAre(t *testing.T) {
	for name, k := range map[string]*raster.Planes{
		"a box":                square(3).Map(func(float32) float32 { return 1 }),
		"a disc with no room":  Disc(5),
		"a line on black":      Line(9, 30).Window(square(9).Rect),
		"a Gaussian cut short": Gaussian(1.5).Window(square(4).Rect),
		"a row":                Line(9, 0),
	} {
		if got := WithoutBackground(k.Clone()); !slices.Equal(got.Pix, k.Pix) {
			t.Errorf("%s was changed", name)
		}
	}
}

func TestPiecesJoinAcrossGapsWithinReach(t *testing.T) {
	k := raster.New(image.Rect(-4, 0, 5, 1), 1, 1).With([]float32{0.25, 0, 0, 0.25, 0.25, 0, 0.125, 0, 0})
	for reach, want := range map[int][]float64{1: {0.5, 0.25, 0.125}, 2: {0.625, 0.25}, 3: {0.875}} {
		var shares []float64
		for _, piece := range Pieces(k, reach) {
			shares = append(shares, piece.Share)
		}
		if !slices.Equal(shares, want) {
			t.Errorf("with a reach of %d the shares are %v, want %v", reach, shares, want)
		}
	}
}
