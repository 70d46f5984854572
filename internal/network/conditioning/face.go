package conditioning

// Face is the damage of a face that was cut out for the network of faces, whose result is twice as large.
type Face struct {
	Mix           // its photo's
	Zoom  float64 // by which it was resized
	Holed bool    // it is from MarkHoles, and only those are to be mended
}

// Encode implements Damage. Reducing hides damage.
func (f Face) Encode() (sigma float64, v Vector) {
	const leastZoom = 1.01 // It always counts as enlarged, so that its description has no jump at 1.
	if f.Holed {
		sigma, v = Holes{}.Encode()
		return sigma, v.Finer()
	}
	shrink := min(f.Zoom, 1)
	seen := Mix{Noise: f.Noise.Times(shrink), Softness: f.Softness * shrink, Compression: f.Compression * shrink, Finer: true}
	seen.Noise.Clipped = true // as it always was in training
	return seen.enlarged(max(f.Zoom, leastZoom))
}
