package patchfill

const (
	// The fill follows the guide beyond this many of the guide's pixels. From 1 to 4 scored the same on training photos.
	guideReach = 2
	// A step between two patches that is larger than this, in [-1, 1] units, is mostly kept as the outline of
	// something. Blending every step scored a little better on training photos, but dark things bled into bright ones.
	outlineStep = 0.3
)

// slope returns a pixel's difference from the next one to the right (axis 0) or below (axis 1), for each colour.
func (l *level) slope(i, axis int) []float32 { return l.slopes[(2*i+axis)*l.colours:][:l.colours] }

// eachPair visits each pixel with its two next ones, where they are in the image.
func (l *level) eachPair(visit func(i, next, axis int)) {
	for i := range l.hole {
		if (i+1)%l.width > 0 {
			visit(i, i+1, 0)
		}
		if i+l.width < len(l.hole) {
			visit(i, i+l.width, 1)
		}
	}
}

func (l *level) difference(i, next, c int) float32 {
	return l.pix[next*l.channels+c] - l.pix[i*l.channels+c]
}

func (l *level) measureSlopes() {
	l.slopes = make([]float32, 2*l.colours*len(l.hole))
	l.eachPair(func(i, next, axis int) {
		for c := range l.colours {
			l.slope(i, axis)[c] = l.difference(i, next, c)
		}
	})
}

// keepOutlines adds to the voted slopes the large steps that voting has left between patches.
func (l *level) keepOutlines() {
	l.eachPair(func(i, next, axis int) {
		if !l.hole[i] && !l.hole[next] {
			return
		}
		slope, square := l.slope(i, axis), float32(0)
		for c, voted := range slope {
			step := l.difference(i, next, c) - voted
			square += step * step / float32(l.colours)
		}
		for c, voted := range slope {
			slope[c] += (l.difference(i, next, c) - voted) * square / (square + outlineStep*outlineStep)
		}
	})
}

// blend follows a vote. It gives the hole the colours whose slopes are nearest to the voted ones, and which beyond
// reach pixels are the guide's. A step between two patches is in neither's slopes, so it goes. This is a
// screened Poisson equation, solved by over-relaxation, whose error falls by e^-1.5 in every reach sweeps.
func (l *level) blend(reach float32) {
	l.keepOutlines()
	pull, overshoot := 1/(reach*reach), max(2/(1+0.75/reach), 1)
	for range int(2*reach) + 4 {
		for y := range l.height {
			for x, inHole := range l.hole[y*l.width:][:l.width] {
				if inHole {
					l.relax(x, y, pull, overshoot)
				}
			}
		}
	}
}

// relax moves a pixel towards what its neighbours and the guide ask of it.
func (l *level) relax(x, y int, pull, overshoot float32) {
	i, n, row := y*l.width+x, l.colours, l.width*l.channels
	for c := range n {
		at, slope := i*l.channels+c, 2*i*n+c
		sum, weight := pull/guideWeight*l.pix[at+l.voted], pull
		if x+1 < l.width {
			sum, weight = sum+l.pix[at+l.channels]-l.slopes[slope], weight+1
		}
		if y+1 < l.height {
			sum, weight = sum+l.pix[at+row]-l.slopes[slope+n], weight+1
		}
		if y > 0 {
			sum, weight = sum+l.pix[at-row]+l.slopes[slope+n-2*n*l.width], weight+1
		}
		if x > 0 {
			sum, weight = sum+l.pix[at-l.channels]+l.slopes[slope-2*n], weight+1
		}
		l.pix[at] += overshoot * (sum/weight - l.pix[at])
	}
}
