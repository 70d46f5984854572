package confidence

import (
	"math"
	"testing"
)

func TestEveryQuestionIsCalibratedAndBounded(t *testing.T) {
	for _, q := range []Question{Noise, Softness, Compression, JPEGTables, Screen, SoftEdges, Kernel} {
		best, beyond, worst := Evidence{}, Evidence{}, Evidence{}
		for _, term := range regressions()[q].Terms {
			if best[term.Name], worst[term.Name] = term.High, term.Low; term.Weight < 0 {
				best[term.Name], worst[term.Name] = term.Low, term.High
			}
			beyond[term.Name] = worst[term.Name] - 1000*term.Weight
		}
		if q.Chance(best) < 0.95 || q.Chance(worst) > 0.05 || q.Chance(beyond) != q.Chance(worst) {
			t.Errorf("%s: from %g to %g, and %g beyond its range", q, q.Chance(worst), q.Chance(best), q.Chance(beyond))
		}
		if best[regressions()[q].Terms[0].Name] = math.NaN(); q.Chance(best) != 0 {
			t.Errorf("%s: NaN gives %g", q, q.Chance(best))
		}
	}
}
