package fading

const degree = 4

// curve takes a faded level to what it once was, both from 0 to 1. Between the picture's black and white it
// is a Bézier curve. Beyond them it eases into 0 and 1, so that it rises everywhere and nothing is clipped.
type curve struct {
	black, white float32
	points       [degree + 1]float32
}

// curveSize is how many of the network's outputs describe a curve.
const curveSize = 2 + degree + 1

func curveOf(outputs []float32) curve {
	return curve{outputs[0], outputs[1], [degree + 1]float32(outputs[2:])}
}

// at leaves floats beyond 0 and 1 as they are.
func (c *curve) at(level float32) float32 {
	p, span := &c.points, c.white-c.black
	switch {
	case level <= 0 || level >= 1:
		return level
	case level < c.black:
		return p[0] - ease((c.black-level)/c.black, degree*(p[1]-p[0])/span*c.black, p[0])
	case level > c.white:
		room := 1 - c.white
		return p[degree] + ease((level-c.white)/room, degree*(p[degree]-p[degree-1])/span*room, 1-p[degree])
	}
	t := (level - c.black) / span
	s := 1 - t
	return s*s*(s*(s*p[0]+4*t*p[1])+6*t*t*p[2]) + t*t*t*(4*s*p[3]+t*p[4])
}

// ease goes from 0 to height as t goes from 0 to 1, and starts with that slope.
func ease(t, slope, height float32) float32 { return height * slope * t / (height*(1-t) + slope*t) }

// apply puts samples in [-1, 1] units through the curve.
func (c *curve) apply(row []float32) {
	for i, v := range row {
		row[i] = 2*c.at((v+1)/2) - 1
	}
}
