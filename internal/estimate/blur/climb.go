package blur

import (
	"context"
	"image"
	"math"

	"flowrestore/internal/numeric/kernel"
	"flowrestore/internal/picture/raster"
)

const (
	firstSize  = 5    // pixels that the presumed kernel spans at the pyramid's coarsest level
	usualSlope = 0.06 // a view is scaled to this RMS gradient at a quarter of its size
	leeway     = 1.3  // a kernel may outgrow its presumed size by this factor
	growth     = 3    // pixels that it may spread in a round; with no limit it gathers the scene's texture
	// The price of a pixel of edge, and the factor by which it falls over the whole climb. A lower
	// start lets the sketch copy the blur, and the kernel shrinks to a dot.
	firstPrice, priceFall = 0.01, 17
	// Shares of the edges' energy that keep a fit from going ragged. More of it on the coarse levels
	// holds a wide kernel together; less on the last three keeps it thin.
	coarseRidge, fineRidge = 0.08, 0.03
)

// climb estimates a free-form kernel from coarse to fine, in steps of root 2. Each round sketches
// the sharp picture, and fits the kernel to the sketch.
type climb struct {
	grey  *raster.Planes
	size  float64 // presumed, in the view's pixels
	level int     // that k belongs to: the steps left to full size
	k     *raster.Planes
	price float32
	decay float32 // of the price, on each level
}

func newClimb(grey *raster.Planes, size float64) *climb {
	c := &climb{grey: stretched(grey), size: size, price: firstPrice,
		level: int(math.Round(2*math.Log2(size/firstSize))) + 1}
	c.decay = float32(math.Pow(priceFall, 1/float64(c.level)))
	return c
}

// stretched gives every view the same contrast, so that one price suits all. It reuses grey.
func stretched(grey *raster.Planes) *raster.Planes {
	return grey.Scale(float32(usualSlope / max(math.Sqrt(mean(steepness(resized(grey, 0.25)))), 1e-3)))
}

func (c *climb) scale() float64 { return math.Pow(2, -float64(c.level)/2) }

// limit is the furthest that the kernel may reach, in the level's pixels.
func (c *climb) limit() int { return int(math.Ceil(c.size * c.scale() / 2 * leeway)) }

// to climbs to a level, with that many rounds on each.
func (c *climb) to(ctx context.Context, level, rounds int) {
	for c.level > level && ctx.Err() == nil {
		if c.level--; c.k == nil {
			c.k = kernel.Gaussian(0.5)
		} else {
			c.k = kernel.Normalised(resized(c.k.Window(c.k.Rect.Inset(-1)), math.Sqrt2))
		}
		l, most := newLevel(resized(c.grey, c.scale()), kernel.Radius(c.k)), image.Rect(0, 0, 1, 1).Inset(-c.limit())
		ridge := float32(fineRidge)
		if c.level > 2 {
			ridge = coarseRidge
		}
		for round := 0; round < rounds && ctx.Err() == nil; round++ {
			l.sketch(c.k, c.price)
			c.k = tidied(l.fit(c.k.Window(c.k.Rect.Inset(-growth).Intersect(most)), ridge))
			c.price /= float32(math.Pow(float64(c.decay), 1/float64(rounds)))
		}
	}
}
