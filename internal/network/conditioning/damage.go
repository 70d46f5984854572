package conditioning

import (
	"math"

	"flowrestore/internal/picture/grain"
)

// Damage is what is wrong with the picture that a flow map is shown.
type Damage interface {
	// Encode returns about the size of the error, in [-1, 1] units, and its kind.
	Encode() (sigma float64, v Vector)
	// IsLoss reports that something was taken from the photo, where noise is only added to it.
	IsLoss() bool
}

// Sigma returns about the size of a damage's error.
func Sigma(damage Damage) float64 {
	sigma, _ := damage.Encode()
	return sigma
}

type (
	added struct{}
	lost  struct{}
)

func (added) IsLoss() bool { return false }
func (lost) IsLoss() bool  { return true }

// Noise is all that is wrong.
type Noise struct {
	added
	Bands grain.Bands
}

// Encode implements Damage.
func (n Noise) Encode() (float64, Vector) { return n.Bands.Sigma(), ofBands(n.Bands, n.Bands.Sigma()) }

// Enlargement is the error left by enlarging bicubically, in agreement with the small image.
type Enlargement struct {
	lost
	Scale int
	Finer bool // the result is to be twice as large again
}

// Encode implements Damage.
func (e Enlargement) Encode() (sigma float64, v Vector) {
	sigma, v[enlarged] = ofZoom(float64(e.Scale))
	v[finer] = flag(e.Finer)
	return sigma, v
}

func ofZoom(zoom float64) (sigma float64, entry float32) { return 0.02 * (zoom + 1), float32(zoom / 2) }

// Compression is JPEG's error.
type Compression struct {
	lost
	Step float64 // the mean of the sixteen lowest frequencies' luma steps
}

// Encode implements Damage. The error grows more slowly than the steps, since coarse ones mostly zero what was small anyway.
func (c Compression) Encode() (sigma float64, v Vector) {
	v[compressed] = 1
	return 0.06 * math.Sqrt(c.Step/16), v
}

// Mix is damage of several kinds at once.
type Mix struct {
	lost
	Noise       grain.Bands
	Softness    float64 // the sigma of a Gaussian blur that looks the same, in pixels
	Compression float64 // a Compression's sigma
	Scale       int     // if over 1, the photo was then enlarged bicubically by this
	Finer       bool    // as in an Enlargement
}

// Encode implements Damage.
func (m Mix) Encode() (sigma float64, v Vector) { return m.enlarged(float64(m.Scale)) }

func (m Mix) enlarged(zoom float64) (sigma float64, v Vector) {
	var enlarging float32
	if zoom > 1 {
		sigma, enlarging = ofZoom(zoom)
	}
	jpeg := 0.7 * m.Compression
	for _, part := range []float64{0.02, m.Noise.Sigma(), 0.04 * m.Softness, jpeg} {
		sigma = math.Hypot(sigma, part)
	}
	v = ofBands(m.Noise, sigma)
	v[enlarged], v[compressed], v[mixed], v[softness], v[finer] = enlarging, float32(jpeg/sigma), 1, float32(m.Softness), flag(m.Finer)
	return sigma, v
}

// Round is what a data step of a deblurring leaves.
type Round struct {
	added
	Number  int                    // from 1
	Sigma   float64                // the schedule's, for this round
	Passed  [grain.Octaves]float64 // the photo's noise, as the step lets it through
	Exact   bool                   // the blur and the noise are known exactly
	Photons bool                   // the noise is shot noise
	Grey    bool
}

// Encode implements Damage.
func (r Round) Encode() (float64, Vector) {
	const leftOver = 0.3 // what the last round got wrong, in sigmas
	noise := grain.Bands{Clipped: r.Photons}
	for octave, passed := range r.Passed {
		noise.Luma[octave] = leftOver*r.Sigma + passed
	}
	if noise.Chroma = noise.Luma; r.Grey {
		noise = noise.AsRGB()
	}
	return noise.Sigma(), ofBands(noise, noise.Sigma()).InRound(r.Number, r.Exact)
}

// Encoded is a damage that its caller has encoded already.
type Encoded struct {
	Sigma  float64
	Vector Vector
}

// Encode implements Damage.
func (e Encoded) Encode() (float64, Vector) { return e.Sigma, e.Vector }

// IsLoss implements Damage.
func (e Encoded) IsLoss() bool { return e.Vector.IsLoss() }
