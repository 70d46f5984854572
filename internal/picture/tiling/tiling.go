// Package tiling cuts a rectangle into pieces that are restored one at a time.
package tiling

import (
	"image"

	"flowrestore/internal/picture/raster"
)

// Layout says how to cut.
type Layout struct {
	Side     int // the longest side of a tile, without its halo
	Halo     int // context that is read around a tile, and thrown away
	Multiple int // cuts and windows lie on multiples of this, so that every tile sees the same grid
}

// Tiles covers a region exactly once, with tiles of nearly equal size.
func (l Layout) Tiles(region image.Rectangle) []image.Rectangle {
	var tiles []image.Rectangle
	cells := raster.Reduce(region, l.Multiple)
	most := max(l.Side/l.Multiple, 1)
	across, down := (cells.Dx()+most-1)/most, (cells.Dy()+most-1)/most
	for j := range down {
		for i := range across {
			tile := image.Rect(i*cells.Dx()/across, j*cells.Dy()/down, (i+1)*cells.Dx()/across, (j+1)*cells.Dy()/down)
			tiles = append(tiles, raster.Enlarge(tile.Add(cells.Min), l.Multiple).Intersect(region))
		}
	}
	return tiles
}

// Window returns the part of an image that a tile's result depends on.
func (l Layout) Window(tile, bounds image.Rectangle) image.Rectangle {
	return raster.Align(tile.Inset(-l.Halo), l.Multiple).Intersect(bounds)
}
