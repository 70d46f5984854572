package patchfill

import (
	"image"
	"math"
	"slices"

	"flowrestore/internal/picture/raster"
)

// level is the image at one scale. Pixels are named by their index in a row-major grid.
type level struct {
	rect              image.Rectangle
	width, height     int
	channels, threads int
	colours           int       // the first channels; two texture features follow
	voted             int       // the channels after these are the guide's, which stay
	pix               []float32 // interleaved, so that a patch's row is one run
	slopes            []float32 // of the colours; see slope
	trust             []float32 // 1 for a known pixel, and less the deeper it lies in the hole
	hole              []bool
	isSource          []bool  // the patch around this pixel is inside the image, clear of the hole, and not distinct
	sources, targets  []int32 // targets are the centres of patches that touch the hole
	nearest           []int32 // each target's source; -1 for other pixels
	distance          []float32
	seed              uint64
}

// newLevel takes no patch whose centre is mostly shunned.
func newLevel(planes, known, shunned *raster.Planes, colours int) *level {
	n := raster.Area(planes.Rect)
	l := &level{rect: planes.Rect, width: planes.Rect.Dx(), height: planes.Rect.Dy(), channels: planes.Channels, threads: planes.Threads,
		colours: colours, voted: colours + 2, pix: make([]float32, len(planes.Pix)), hole: make([]bool, n), isSource: make([]bool, n),
		nearest: slices.Repeat([]int32{-1}, n), distance: make([]float32, n)}
	for c := range l.channels {
		for i, v := range planes.Plane(c) {
			l.pix[i*l.channels+c] = v
		}
	}
	// A source keeps one more pixel from the hole, so that its slopes are known too.
	touching := dilated(known.Complement(), radius)
	for i, near := range dilated(touching, 1).Pix {
		l.hole[i] = known.Pix[i] == 0
		if x, y := i%l.width, i/l.width; x < radius || y < radius || x >= l.width-radius || y >= l.height-radius {
			continue
		}
		if l.isSource[i] = near == 0 && shunned.Pix[i] < 0.5; l.isSource[i] {
			l.sources = append(l.sources, int32(i))
		} else if touching.Pix[i] > 0 {
			l.targets = append(l.targets, int32(i))
		}
	}
	l.trust = trustByDepth(known)
	l.measureSlopes()
	return l
}

// trustByDepth makes the fill follow from the rim inwards. With equal weights, the middle settles on
// whatever texture is easiest, and edges that run into the hole break off.
func trustByDepth(known *raster.Planes) []float32 {
	falloff, least := float32(0.6), float32(1e-12)
	trust, width := slices.Clone(known.Pix), known.Rect.Dx()
	for i := range trust {
		trust[i] = max(trust[i], least, falloff*trust[max(i-min(i%width, 1), 0)], falloff*trust[max(i-width, i%width)])
	}
	for i := len(trust) - 1; i >= 0; i-- {
		if (i+1)%width > 0 {
			trust[i] = max(trust[i], falloff*trust[i+1])
		}
		if i+width < len(trust) {
			trust[i] = max(trust[i], falloff*trust[i+width])
		}
	}
	return trust
}

// start takes each target's source from the coarser level, or else at random.
func (l *level) start(coarser *level) {
	for _, target := range l.targets {
		l.nearest[target] = l.sources[raster.Hash(l.seed^uint64(target))%uint64(len(l.sources))]
		if coarser == nil {
			continue
		}
		x, y := int(target)%l.width, int(target)/l.width
		u := min(max((x+l.rect.Min.X)>>1-coarser.rect.Min.X, radius), coarser.width-1-radius)
		v := min(max((y+l.rect.Min.Y)>>1-coarser.rect.Min.Y, radius), coarser.height-1-radius)
		if from := int(coarser.nearest[v*coarser.width+u]); from >= 0 {
			if source := l.sourceAt(x+2*(from%coarser.width-u), y+2*(from/coarser.width-v)); source >= 0 {
				l.nearest[target] = source
				continue
			}
		}
		l.distance[target] = math.MaxFloat32 // a random match must not outvote an inherited one
	}
	if coarser != nil {
		l.vote(false)
	}
}

func (l *level) sourceAt(x, y int) int32 {
	if x < 0 || y < 0 || x >= l.width || y >= l.height || !l.isSource[y*l.width+x] {
		return -1
	}
	return int32(y*l.width + x)
}

// compare sums the squared differences between two patches, giving up once past limit.
func (l *level) compare(a, b int32, limit float32) (sum float32) {
	run, scale := (2*radius+1)*l.channels, 1/l.trust[a]
	for dy := -radius; dy <= radius && sum < limit; dy++ {
		offset := dy*l.width - radius
		ours, theirs := l.pix[(int(a)+offset)*l.channels:][:run], l.pix[(int(b)+offset)*l.channels:][:run]
		for dx, trust := range l.trust[int(a)+offset:][:2*radius+1] {
			var squares float32
			for i := dx * l.channels; i < (dx+1)*l.channels; i++ {
				squares += (ours[i] - theirs[i]) * (ours[i] - theirs[i])
			}
			sum += trust * scale * squares
		}
	}
	return sum
}

// match is one pass of PatchMatch. It is serial, so that the result does not depend on threads.
func (l *level) match(round int) {
	direction, random := 1-round%2*2, raster.Hash(l.seed+uint64(round)<<32)
	for k := range l.targets {
		target := l.targets[k]
		if direction < 0 {
			target = l.targets[len(l.targets)-1-k]
		}
		best := l.nearest[target]
		least := l.compare(target, best, math.MaxFloat32)
		try := func(x, y int) {
			if source := l.sourceAt(x, y); source >= 0 && source != best {
				if d := l.compare(target, source, least); d < least {
					best, least = source, d
				}
			}
		}
		if left := int(l.nearest[int(target)-direction]); left >= 0 {
			try(left%l.width+direction, left/l.width)
		}
		if above := int(l.nearest[int(target)-direction*l.width]); above >= 0 {
			try(above%l.width, above/l.width+direction)
		}
		for reach := max(l.width, l.height) / 2; reach >= 1; reach /= 2 {
			random = raster.Hash(random)
			span := uint32(2*reach + 1)
			try(int(best)%l.width+int(uint32(random)%span)-reach, int(best)/l.width+int(uint32(random>>32)%span)-reach)
		}
		l.nearest[target], l.distance[target] = best, least
	}
}

// planes returns the colour channels, in the shape of like.
func (l *level) planes(like *raster.Planes) *raster.Planes {
	out := like.Like()
	for c := range out.Channels {
		for i := range out.Plane(c) {
			out.Plane(c)[i] = l.pix[i*l.channels+c]
		}
	}
	return out
}
