package meta

import (
	"image"
	"math"
	"slices"

	"flowrestore/cmd/flowrestore/internal/imagefile/ifd"
)

// Turned returns the metadata of an image that was turned upright, and then has this size.
func (m Metadata) Turned(orientation Orientation, size image.Point) Metadata {
	stored := size
	if orientation.Transposes() {
		stored = image.Pt(size.Y, size.X)
		m.Resolution.X, m.Resolution.Y = m.Resolution.Y, m.Resolution.X
	}
	return m.moved(move{orientation, pairOf(stored), pairOf(size)})
}

// Resized returns the metadata of an image that was resized, and prints as large as before.
func (m Metadata) Resized(from, to image.Point) Metadata {
	v := move{Upright, pairOf(from), pairOf(to)}
	scale := v.to.over(v.from)
	if math.Abs(scale[0]*v.from[1]-v.to[1]) < 1 { // The height was only rounded.
		scale[1] = scale[0]
	}
	if !m.Resolution.AspectOnly {
		m.Resolution.X *= scale[0]
		m.Resolution.Y *= scale[1]
	}
	return m.moved(v)
}

// pair is an x and a y, or a width and a height.
type pair [2]float64

func pairOf(p image.Point) pair      { return pair{float64(p.X), float64(p.Y)} }
func (p pair) over(other pair) pair  { return pair{p[0] / other[0], p[1] / other[1]} }
func (p pair) times(other pair) pair { return pair{p[0] * other[0], p[1] * other[1]} }

// move is what was done to the pixels: a turn, and a change of size.
type move struct {
	Orientation
	from, to pair
}

// relative is the same move, for places that are given as shares of the width and height.
func (v move) relative() move { return move{v.Orientation, pair{1, 1}, pair{1, 1}} }

// extent returns what becomes of a width and a height.
func (v move) extent(size pair) pair {
	if size = size.over(v.from); v.Transposes() {
		size = pair{size[1], size[0]}
	}
	return size.times(v.to)
}

// corner returns what becomes of the top left corner of a box. A point is a box of no size.
func (v move) corner(at, size pair) pair {
	for i, mirrored := range []bool{v.MirrorsX(), v.MirrorsY()} {
		if mirrored {
			at[i] = v.from[i] - at[i] - size[i]
		}
	}
	return v.extent(at)
}

// unlessUpright drops the turn if the size that some tags were made for is already the upright one.
func (v move) unlessUpright(size pair) move {
	if v.Transposes() && (size[0]-size[1])*(v.to[0]-v.to[1]) > 0 {
		return move{Upright, v.to, v.to}
	}
	return v
}

// moved makes the tags that mark places in the image follow them.
func (m Metadata) moved(v move) Metadata {
	if v.Orientation == Upright && v.from == v.to {
		return m
	}
	m.EXIF = moveSubject(m.EXIF, v)
	p := parseXMP(m.XMP)
	p.moveFaces(v)
	p.moveIPTCRegions(v)
	p.movePanorama(v)
	m.XMP = p.edited()
	return m
}

// moveSubject moves where the camera focused: a centre, and then perhaps a diameter, or a width and a height.
func moveSubject(block []byte, v move) []byte {
	first := EXIFDirectory(block)
	if first == nil || first.Child(ifd.ExifIFD) == nil {
		return block
	}
	camera, b := first.Child(ifd.ExifIFD), &ifd.Builder{Order: first.Order, Data: slices.Clone(block)}
	for _, tag := range []ifd.Tag{ifd.SubjectArea, ifd.SubjectLocation} {
		entry, _ := camera.Find(tag)
		old := camera.Ints(tag)
		if len(old) < 2 || len(old) > 4 {
			continue
		}
		centre := v.corner(pair{float64(old[0]), float64(old[1])}, pair{})
		size := v.extent(pair{float64(old[min(2, len(old)-1)]), float64(old[len(old)-1])})
		var values []int
		for _, value := range append(centre[:], size[:]...)[:len(old)] {
			values = append(values, int(min(max(math.Round(value), 0), math.MaxUint16)))
		}
		b.Replace(entry, b.Shorts(tag, values...))
	}
	return b.Data
}
