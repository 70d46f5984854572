package estimate

import (
	"math"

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
	for _, v := range values {
		if rounded := jfif.Round(v, step); rounded == 0 && math.Abs(float64(v)) < 0.15*float64(step) {
			continue // a zero that clipping has disturbed
		} else if off := float64(v-rounded) / spread; math.Abs(off) < 5 {
			sum += math.Log(strays + peak*math.Exp(-off*off/2))
		} else {
			sum += math.Log(strays)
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

// bestStep returns the likeliest step for one frequency, and its evidence.
func bestStep(blocks []block, i int) (step uint16, most float64) {
	values := column(blocks, i)
	step = 1
	for candidate := uint16(2); candidate < 256; candidate++ {
		if e := evidence(values, float32(candidate)); e > most {
			step, most = candidate, e
		}
	}
	return step, most
}

// fitTables returns libjpeg's tables at the quality nearest to the luma blocks' own steps, with
// those steps wherever they are clear. Most high frequencies are all zero and say nothing.
func fitTables(luma []block) (tables [3]jfif.Table, total float64) {
	var steps jfif.Table
	var weights [64]float64
	for i := range steps {
		// A flat block's rounding all falls on its mean, so the first entry says little.
		if steps[i], weights[i] = bestStep(luma, i); i == 0 || weights[i] < entryEvidence/2 {
			weights[i] = 0
		} else {
			total += weights[i]
		}
	}
	nearest := math.Inf(1)
	for quality := 1; quality <= 100; quality++ {
		candidate, distance := jfif.StandardTables(quality), 0.0
		for i, step := range steps {
			distance += min(weights[i], 4*entryEvidence) * math.Abs(math.Log(float64(candidate[0][i])/float64(step)))
		}
		if distance < nearest {
			tables, nearest = candidate, distance
		}
	}
	refine(&tables[0], luma)
	return tables, total
}

// refine replaces the entries of a table that the blocks clearly contradict.
func refine(table *jfif.Table, blocks []block) {
	for i, assumed := range table {
		step, e := bestStep(blocks, i)
		if rival := evidence(column(blocks, i), float32(assumed)); i > 0 && e-max(rival, 0) >= entryEvidence {
			table[i] = step
		}
	}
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
