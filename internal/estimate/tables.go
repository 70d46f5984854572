package estimate

import (
	"math"

	"flowrestore/internal/estimate/confidence"
	"flowrestore/internal/numeric/parallel"
	"flowrestore/internal/picture/jfif"
)

const (
	// Rounding the decoded pixels moves a coefficient by about this many 8-bit steps.
	roundingError = 0.45
	// The share of coefficients that clipping or retouching has moved off the lattice.
	strays = 0.1
	// Log-likelihood ratios that a whole table, and one entry's departure from it, must reach.
	leastEvidence, entryEvidence = 40.0, 12.0
)

// evidence is the log-likelihood ratio of "these values are multiples of step" against "they are
// spread evenly". Zeros, which fit every step, are not counted.
func evidence(values []float32, step float32) (sum float64) {
	spread := roundingError + 0.02*float64(step) // coarse steps leave smooth blocks, whose rounding adds up
	peak := (1 - strays) * float64(step) / (spread * math.Sqrt(2*math.Pi))
	ofStray := math.Log(strays)
	for _, v := range values {
		if rounded := jfif.Round(v, step); rounded == 0 && math.Abs(float64(v)) < 0.15*float64(step) {
			continue // a zero that clipping has disturbed
		} else if off := float64(v-rounded) / spread; math.Abs(off) < 5 {
			sum += math.Log(strays + peak*math.Exp(-off*off/2))
		} else {
			sum += ofStray
		}
	}
	return sum
}

// column returns up to a few hundred of one frequency's values that are not zero.
func column(blocks []block, i int) []float32 {
	const most = 200
	var values []float32
	for _, b := range blocks {
		// A run of flat blocks repeats one value, which is one piece of evidence and not many.
		if v := b[i]; math.Abs(float64(v)) > 4*roundingError && (len(values) == 0 || math.Abs(float64(v-values[len(values)-1])) > 1e-3) {
			values = append(values, v)
		}
	}
	if len(values) <= most {
		return values
	}
	for j := range most {
		values[j] = values[j*len(values)/most]
	}
	return values[:most]
}

// stepFit is one frequency's values, their likeliest step, and its evidence.
type stepFit struct {
	values   []float32
	step     uint16
	evidence float64
}

func fitSteps(blocks []block, threads int) []stepFit {
	fits := make([]stepFit, len(block{}))
	parallel.For(threads, len(fits), func(n int) {
		i := n%8*8 + n/8 // The first rows have most of the values, so each thread takes columns.
		fit := stepFit{values: column(blocks, i), step: 1}
		for candidate := uint16(2); candidate < 256; candidate++ {
			if e := evidence(fit.values, float32(candidate)); e > fit.evidence {
				fit.step, fit.evidence = candidate, e
			}
		}
		fits[i] = fit
	})
	return fits
}

// fitTables returns libjpeg's tables at the quality nearest to the luma blocks' own steps, with
// those steps wherever they are clear. Most high frequencies are all zero and say nothing.
func fitTables(luma []block, threads int) (tables [3]jfif.Table, total float64) {
	var weights [64]float64
	fits := fitSteps(luma, threads)
	for i, fit := range fits {
		// A flat block's rounding all falls on its mean, so the first entry says little.
		if i > 0 && fit.evidence >= entryEvidence/2 {
			weights[i], total = fit.evidence, total+fit.evidence
		}
	}
	nearest := math.Inf(1)
	for quality := 1; quality <= 100; quality++ {
		candidate, distance := jfif.StandardTables(quality), 0.0
		for i, fit := range fits {
			distance += min(weights[i], 4*entryEvidence) * math.Abs(math.Log(float64(candidate[0][i])/float64(fit.step)))
		}
		if distance < nearest {
			tables, nearest = candidate, distance
		}
	}
	refine(&tables[0], fits)
	return tables, total
}

// refine replaces the entries of a table that the blocks clearly contradict.
func refine(table *jfif.Table, fits []stepFit) {
	for i, fit := range fits {
		if rival := evidence(fit.values, float32(table[i])); i > 0 && fit.evidence-max(rival, 0) >= entryEvidence {
			table[i] = fit.step
		}
	}
}

// requantised checks a table by compressing with it again, which leaves a JPEG's coefficients where they
// are. Those of a drawing on the same grid move; or they stay by chance, because it has few different blocks.
func requantised(luma []block, table *jfif.Table) confidence.Evidence {
	var moved, all float64
	different := map[float32]bool{}
	for _, b := range luma {
		for i := 1; i < len(b); i++ {
			if size := max(b[i], -b[i]); size > 4*roundingError {
				all, different[float32(math.Round(float64(size)*100))] = all+1, true
				moved += min(math.Abs(float64(size-jfif.Round(size, float32(table[i]))))/(0.25*float64(table[i])), 1)
			}
		}
	}
	return confidence.Evidence{"moved": moved / (all + 1), "variety": confidence.LogRatio(float64(len(different)), min(all, 3000), 1)}
}

// Quality returns the libjpeg quality whose luma table is nearest to this one.
func Quality(table *jfif.Table) (quality int) {
	nearest := math.Inf(1)
	for candidate := 1; candidate <= 100; candidate++ {
		distance := 0.0
		for i, step := range jfif.StandardTables(candidate)[0] {
			distance += math.Abs(math.Log(float64(step) / float64(table[i])))
		}
		if distance < nearest {
			quality, nearest = candidate, distance
		}
	}
	return quality
}
