package kernel

import (
	"math/rand/v2"
	"testing"
)

func TestOnlySoftnessAndDefocusAreRound(t *testing.T) {
	if !IsRound(Gaussian(1.3)) || !IsRound(Disc(4.2)) || IsRound(Line(7, 45)) || IsRound(Shake(15, 0.6, rand.New(rand.NewPCG(1, 1)))) {
		t.Error("a kernel is taken for the wrong kind")
	}
}
