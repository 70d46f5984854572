// Package confidence turns what an estimator measured into the chance that its answer is right.
//
// Each question has a logistic regression, which bench/calibrate.py fits on a wide set of pictures
// and writes to weights.json. Run that again after any change to an estimator's evidence.
package confidence

import (
	_ "embed"
	"encoding/json"
	"fmt"
	"math"
	"sync"
)

// Question is something that an estimator may be wrong about.
type Question string

// Each asks whether the picture has the fault, at about the size that was measured.
const (
	Noise       Question = "noise"
	Softness    Question = "softness"    // as the network reads it
	Compression Question = "compression" // the same
	JPEGTables  Question = "jpeg tables"
	Screen      Question = "screen"
	SoftEdges   Question = "soft edges" // softness, as the search for a blur reads it
	Kernel      Question = "kernel"     // a shake, a motion or a defocus
)

// Evidence is measurements, by name.
type Evidence map[string]float64

type regression struct {
	Bias  float64
	Terms []struct {
		Name      string
		Weight    float64
		Low, High float64 // the range that was calibrated; beyond it, more counts for no more
	}
}

//go:embed weights.json
var weights []byte

var regressions = sync.OnceValue(func() (all map[Question]regression) {
	if err := json.Unmarshal(weights, &all); err != nil {
		panic(err)
	}
	return all
})

// Chance returns the probability that the answer is yes. It is 0 if a measurement is not a number.
func (q Question) Chance(evidence Evidence) float64 {
	r := regressions()[q]
	odds := r.Bias
	for _, term := range r.Terms {
		value, measured := evidence[term.Name]
		if !measured {
			panic(fmt.Sprintf("confidence: %q was calibrated with %q, which is not measured: run make calibrate", q, term.Name))
		}
		odds += term.Weight * min(max(value, term.Low), term.High)
	}
	if math.IsNaN(odds) {
		return 0
	}
	return 1 / (1 + math.Exp(-odds))
}

// LogRatio compares two sizes of which either may be 0. Sizes well below `floor` all count as alike.
func LogRatio(a, b, floor float64) float64 { return math.Log((a + floor) / (b + floor)) }
