package meta

import (
	"math"
	"strconv"
	"strings"
)

// moveFaces moves the regions of the Metadata Working Group, ACDSee's copy of them, and Microsoft's.
func (p *xmpPacket) moveFaces(v move) {
	for _, s := range p.structures {
		if size, found := p.pair(s, "stDim:w", "stDim:h"); found && isOfRegions(s) {
			v = v.unlessUpright(size)
			p.setPair(s, "stDim:w", "stDim:h", v.extent(size), 0)
		}
	}
	for _, s := range p.structures {
		for _, area := range []string{"stArea:", "acdsee-stArea:"} {
			v, decimals := v.in(p.get(s, area+"unit"))
			if centre, found := p.pair(s, area+"x", area+"y"); found {
				p.setPair(s, area+"x", area+"y", v.corner(centre, pair{}), decimals)
			}
			p.moveExtent(s, area+"w", area+"h", v, decimals)
		}
		if box, found := numbers(strings.Split(p.get(s, "MPReg:Rectangle"), ",")...); found && len(box) == 4 {
			at, size := v.relative().corner(pair(box), pair(box[2:])), v.relative().extent(pair(box[2:]))
			var texts []string
			for _, value := range append(at[:], size[:]...) {
				texts = append(texts, decimal(value, shareDecimals))
			}
			p.set(s, "MPReg:Rectangle", strings.Join(texts, ", "))
		}
	}
}

// isOfRegions reports whether a size is the one that regions were made for, and not that of a page or a video.
func isOfRegions(size *structure) bool {
	for s := size; s != nil; s = s.parent {
		if s.name == "AppliedToDimensions" {
			return true
		}
	}
	return false
}

func (p *xmpPacket) moveIPTCRegions(v move) {
	const rb = "Iptc4xmpExt:rb"
	for _, s := range p.structures {
		at, found := p.pair(s, rb+"X", rb+"Y")
		if !found {
			continue
		}
		boundary := s // A polygon's vertices have their unit further out.
		for boundary.parent != nil && p.get(boundary, rb+"Unit") == "" {
			boundary = boundary.parent
		}
		unit, decimals := v.in(p.get(boundary, rb+"Unit"))
		size, _ := p.pair(s, rb+"W", rb+"H")
		p.setPair(s, rb+"X", rb+"Y", unit.corner(at, size), decimals)
		p.moveExtent(s, rb+"W", rb+"H", unit, decimals)
		if radius, found := numbers(p.get(s, rb+"Rx")); found {
			inPixels := radius[0] * v.from[0] / unit.from[0] // A relative one is a share of the width.
			p.set(s, rb+"Rx", decimal(v.extent(pair{inPixels, inPixels})[0]*unit.to[0]/v.to[0], decimals))
		}
	}
}

// movePanorama keeps the sizes true by which a viewer finds the photo's part of the sphere.
func (p *xmpPacket) movePanorama(v move) {
	for _, s := range p.structures {
		size, _ := p.pair(s, "GPano:CroppedAreaImageWidthPixels", "GPano:CroppedAreaImageHeightPixels")
		full, _ := p.pair(s, "GPano:FullPanoWidthPixels", "GPano:FullPanoHeightPixels")
		v := v.unlessUpright(size)
		if !v.Transposes() {
			v.Orientation = Upright // Nothing shows that the tags are for the pixels as stored.
		}
		if at, found := p.pair(s, "GPano:CroppedAreaLeftPixels", "GPano:CroppedAreaTopPixels"); found {
			sphere := move{v.Orientation, full, v.extent(full)}
			if full == (pair{}) {
				sphere = v
			}
			p.setPair(s, "GPano:CroppedAreaLeftPixels", "GPano:CroppedAreaTopPixels", sphere.corner(at, size), 0)
		}
		p.moveExtent(s, "GPano:CroppedAreaImageWidthPixels", "GPano:CroppedAreaImageHeightPixels", v, 0)
		p.moveExtent(s, "GPano:FullPanoWidthPixels", "GPano:FullPanoHeightPixels", v, 0)
		const valid = "GPano:LargestValidInteriorRect"
		if at, found := p.pair(s, valid+"Left", valid+"Top"); found {
			size, _ := p.pair(s, valid+"Width", valid+"Height")
			p.setPair(s, valid+"Left", valid+"Top", v.corner(at, size), 0)
			p.moveExtent(s, valid+"Width", valid+"Height", v, 0)
		}
	}
}

// shareDecimals place a share of the longest side that is allowed to within a pixel.
const shareDecimals = 6

// in returns the move for places in a unit, and the decimals to write them with.
func (v move) in(unit string) (move, int) {
	if unit == "pixel" {
		return v, 0
	}
	return v.relative(), shareDecimals
}

func (p *xmpPacket) moveExtent(s *structure, width, height string, v move, decimals int) {
	if size, found := p.pair(s, width, height); found {
		p.setPair(s, width, height, v.extent(size), decimals)
	}
}

func (p *xmpPacket) pair(s *structure, x, y string) (pair, bool) {
	if values, found := numbers(p.get(s, x), p.get(s, y)); found {
		return pair(values), true
	}
	return pair{}, false
}

func (p *xmpPacket) setPair(s *structure, x, y string, value pair, decimals int) {
	p.set(s, x, decimal(value[0], decimals))
	p.set(s, y, decimal(value[1], decimals))
}

func numbers(texts ...string) (values []float64, found bool) {
	for _, text := range texts {
		value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		if err != nil {
			return nil, false
		}
		values = append(values, value)
	}
	return values, true
}

func decimal(value float64, decimals int) string {
	unit := math.Pow10(decimals)
	return strconv.FormatFloat(math.Round(value*unit)/unit, 'f', -1, 64)
}
