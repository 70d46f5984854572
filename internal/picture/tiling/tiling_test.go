package tiling

import (
	"image"
	"math/rand/v2"
	"testing"

	"flowrestore/internal/picture/raster"
)

func TestTilesCoverOnceAndWindowsHoldTheirHalo(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		layout := Layout{Multiple: 1 << rng.IntN(5), Halo: rng.IntN(40)}
		layout.Side = layout.Multiple + rng.IntN(100)
		bounds := image.Rect(0, 0, 1+rng.IntN(300), 1+rng.IntN(300))
		region := image.Rectangle{image.Pt(rng.IntN(bounds.Dx()), rng.IntN(bounds.Dy())), bounds.Max}
		tiles, area := layout.Tiles(region), 0
		for i, tile := range tiles {
			area += raster.Area(tile)
			window := layout.Window(tile, bounds)
			if tile.Empty() || !tile.In(region) || max(tile.Dx(), tile.Dy()) > layout.Side || i > 0 && tile.Overlaps(tiles[i-1]) ||
				!tile.Inset(-layout.Halo).Intersect(bounds).In(window) || window.Min.Mod(image.Rect(0, 0, layout.Multiple, layout.Multiple)) != (image.Point{}) {
				t.Fatalf("%+v cuts %v into %v, with window %v", layout, region, tile, window)
			}
		}
		if area != raster.Area(region) {
			t.Fatalf("%+v covers %d pixels of %v", layout, area, region)
		}
	}
}
