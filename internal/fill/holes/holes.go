// Package holes finds where an image needs filling, so that the work can follow the holes and not
// the photo.
package holes

import (
	"image"

	"flowrestore/internal/numeric/parallel"
	"flowrestore/internal/picture/raster"
)

const (
	cell = 4 // pixels along a side of the cells that holes are counted in
	// A hole that holds a square of this many cells a side is too wide for the network to bridge.
	wideCells = 4
	// Such a square's surroundings, this many cells deep, are part of the wide hole.
	rimCells = 3
)

// Map is a coarse picture of an image's holes.
type Map struct {
	Pixels int // in holes
	Narrow int // those of them that are in no wide one
	bounds image.Rectangle
	cells  image.Rectangle
	counts []uint8
	labels []int32 // for each cell, 1 + the index in Wide of the hole that it belongs to, or 0
	// Wide holds the bounding box of each wide hole.
	Wide []image.Rectangle
}

// Find scans an image. marks sets row[x] to 0.5 or more where row y has a hole.
func Find(bounds image.Rectangle, threads int, marks func(row []float32, y int)) *Map {
	m := &Map{bounds: bounds, cells: raster.Reduce(bounds, cell)}
	m.counts = make([]uint8, raster.Area(m.cells))
	parallel.Ranges(threads, m.cells.Dy(), func(from, to int) {
		row := make([]float32, bounds.Dx())
		for y := from * cell; y < min(to*cell, bounds.Dy()); y++ {
			marks(row, y)
			for x, mark := range row {
				if mark >= 0.5 {
					m.counts[y/cell*m.cells.Dx()+x/cell]++
				}
			}
		}
	})
	m.findWide()
	for i, count := range m.counts {
		if m.Pixels += int(count); m.labels == nil || m.labels[i] == 0 {
			m.Narrow += int(count)
		}
	}
	return m
}

func (m *Map) findWide() {
	const unlabelled = -1
	width := m.cells.Dx()
	square := make([]uint8, width+1) // the side of the largest full square that ends at each cell
	for y := range m.cells.Dy() {
		var diagonal uint8
		for x, count := range m.counts[y*width:][:width] {
			side := uint8(0)
			if count == cell*cell {
				side = min(1+min(square[x], square[x+1], diagonal), wideCells)
			}
			diagonal, square[x+1] = square[x+1], side
			if side < wideCells {
				continue
			}
			if m.labels == nil {
				m.labels = make([]int32, len(m.counts))
			}
			m.each(image.Rect(x+1-wideCells, y+1-wideCells, x+1, y+1).Inset(-rimCells), func(i int, _ image.Point) {
				if m.counts[i] > 0 {
					m.labels[i] = unlabelled
				}
			})
		}
	}
	for first := range m.labels {
		if m.labels[first] != unlabelled {
			continue
		}
		var box image.Rectangle
		label := int32(len(m.Wide) + 1)
		m.labels[first] = label
		for queue := []image.Point{{first % width, first / width}}; len(queue) > 0; queue = queue[1:] {
			here := image.Rectangle{queue[0], queue[0].Add(image.Pt(1, 1))}
			box = box.Union(here)
			m.each(here.Inset(-1), func(i int, p image.Point) {
				if m.labels[i] == unlabelled {
					m.labels[i], queue = label, append(queue, p)
				}
			})
		}
		m.Wide = append(m.Wide, raster.Enlarge(box, cell).Intersect(m.bounds))
	}
}

func (m *Map) each(cells image.Rectangle, visit func(index int, at image.Point)) {
	cells = cells.Intersect(m.cells)
	for y := cells.Min.Y; y < cells.Max.Y; y++ {
		for x := cells.Min.X; x < cells.Max.X; x++ {
			visit(y*m.cells.Dx()+x, image.Pt(x, y))
		}
	}
}

// InWide reports whether a hole's pixel belongs to Wide[index].
func (m *Map) InWide(index, x, y int) bool {
	return m.labels[y/cell*m.cells.Dx()+x/cell] == int32(index+1)
}

// Parts covers the holes in r with rectangles, chosen to keep down their area with a halo around each.
func (m *Map) Parts(r image.Rectangle, halo int) []image.Rectangle {
	parts, _ := m.cover(r, halo)
	return parts
}

func (m *Map) cover(r image.Rectangle, halo int) (parts []image.Rectangle, cost int) {
	var box image.Rectangle
	m.each(raster.Reduce(r, cell), func(i int, p image.Point) {
		if m.counts[i] > 0 {
			box = box.Union(image.Rectangle{p, p.Add(image.Pt(1, 1))})
		}
	})
	if box = raster.Enlarge(box, cell).Intersect(r); box.Empty() {
		return nil, 0
	}
	parts, cost = []image.Rectangle{box}, raster.Area(raster.Align(box.Inset(-halo), 16).Intersect(m.bounds))
	if max(box.Dx(), box.Dy()) <= 2*halo {
		return parts, cost
	}
	first, second := box, box
	if box.Dx() >= box.Dy() {
		first.Max.X = (box.Min.X + box.Max.X) / 2 / cell * cell
		second.Min.X = first.Max.X
	} else {
		first.Max.Y = (box.Min.Y + box.Max.Y) / 2 / cell * cell
		second.Min.Y = first.Max.Y
	}
	a, costA := m.cover(first, halo)
	b, costB := m.cover(second, halo)
	if costA+costB < cost {
		return append(a, b...), costA + costB
	}
	return parts, cost
}
