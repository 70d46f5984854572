package plugin

import (
	"flowrestore/core"
	"flowrestore/internal/grain"
	"flowrestore/internal/tune"
)

func tuned(f core.Fast) core.Fast {
	F := tune.F
	if f.Grain == (grain.Bands{}) {
		f.Grain = grain.White(1)
	}
	f.Steps = int(F("steps", float64(f.Steps)))
	f.From *= F("from", 1)
	f.To *= F("to", 1)
	f.Spread = F("spread", f.Spread)
	f.Momentum = F("mom", f.Momentum)
	f.DetailSteps = int(F("dsteps", float64(f.DetailSteps)))
	f.Fresh = F("fresh", f.Fresh)
	f.FreshPower = F("fpow", 1)
	f.Turns = int(F("turns", 1))
	b := func(n string, v bool) bool {
		if v {
			return F(n, 1) > 0
		}
		return F(n, 0) > 0
	}
	f.FreshFirst = b("ffirst", f.FreshFirst)
	f.EndOnData = b("end", f.EndOnData)
	for i, n := range []string{"g0", "g1", "g2"} {
		f.Grain.Luma[i] *= F(n, 1)
		f.Grain.Chroma[i] *= F(n, 1) * F("gc", 1)
	}
	return f
}
