package conditioning

import (
	"encoding/json"
	"math"
	"os"
	"testing"
)

// The trainer's tests read the same file.
func TestEachKindOfDamageIsEncodedAsTheTrainerDoes(t *testing.T) {
	var cases []struct {
		Kind   string
		Damage json.RawMessage
		Sigma  float64
		Vector Vector
	}
	text, err := os.ReadFile("testdata/cases.json")
	if err == nil {
		err = json.Unmarshal(text, &cases)
	}
	if err != nil {
		t.Fatal(err)
	}
	kinds := map[string]func() Damage{
		"noise": func() Damage { return &Noise{} }, "enlargement": func() Damage { return &Enlargement{} },
		"compression": func() Damage { return &Compression{} }, "mix": func() Damage { return &Mix{} },
		"round": func() Damage { return &Round{} }, "holes": func() Damage { return &Holes{} }, "face": func() Damage { return &Face{} },
	}
	seen := map[string]bool{}
	for _, c := range cases {
		damage := kinds[c.Kind]()
		if err := json.Unmarshal(c.Damage, damage); err != nil {
			t.Fatal(err)
		}
		sigma, vector := damage.Encode()
		gap := math.Abs(sigma - c.Sigma)
		for i := range vector {
			gap = max(gap, math.Abs(float64(vector[i]-c.Vector[i])))
		}
		if seen[c.Kind] = true; gap > 2e-6 || damage.IsLoss() != vector.IsLoss() {
			t.Errorf("%s %s gives %g and %v, and IsLoss is %v", c.Kind, c.Damage, sigma, vector, damage.IsLoss())
		}
	}
	if len(seen) != len(kinds) {
		t.Errorf("the file has only %v", seen)
	}
}
