package network

import (
	"encoding/json"
	"math"
	"path/filepath"

	"flowrestore/internal/fault"
)

const (
	// newestFormat is the latest version of the metadata that is understood. docs/models.md has it.
	newestFormat = 2
	largestHalo  = 256

	// One call may take this much working memory, in bytes, and a window may be this long.
	callMemory, largestSide = 330 << 20, 960
	// A window keeps this many pixels between its halos, whatever memory that takes.
	leastTile = 64

	// A model that is too big to ship is assumed to need several times as much for a pixel as ours.
	largeModel, smallMemory, largeMemory = 12 << 20, 372, 2340
)

// Manifest is what a model declares: in its metadata, or if it is built in, in a file beside it.
type Manifest struct {
	Multiple      int // sides are multiples of this
	Halo          int // pixels of context that an output pixel depends on
	Width, Height int // the only size that it takes, or 0
	Memory        int // working bytes for each pixel of its input

	onlyCPU bool // CUDA takes seconds to prepare a network of many small layers for each new size of picture.

	// The rest is a flow map's.
	SMin, SMax  float64 // the range of s that it was trained on
	KnowsNoise  bool    // it takes a conditioning vector, and knows more kinds of noise than white
	KnowsMixes  bool    // and mixed damage, holes and rounds, and has the output finer
	Tuning      Tuning
	restoreFile string // the model beside it that takes the role Restore, if it does not itself
}

// Side returns the longest side of a window, halos included, that the model should be given.
func (m Manifest) Side() int {
	if m.Width > 0 {
		return min(m.Width, m.Height)
	}
	const grid = 32
	return max(min(int(math.Sqrt(callMemory/float64(m.Memory)))/grid*grid, largestSide), m.leastSide())
}

func (m Manifest) leastSide() int {
	roundedUp := func(n int) int { return (n + m.Multiple - 1) / m.Multiple * m.Multiple }
	return max(2*roundedUp(m.Halo)+roundedUp(leastTile), 4*m.Multiple)
}

// parseManifest reads entries whose values are JSON. Bytes is the size of the model's file.
func parseManifest(name string, bytes int, entries map[string]string) (Manifest, error) {
	m, format := Manifest{Multiple: 32, Halo: 32, Memory: smallMemory, SMax: 1, Tuning: DefaultTuning()}, newestFormat
	if bytes > largeModel {
		m.Memory = largeMemory
	}
	for _, field := range []struct {
		key   string
		value any
	}{
		{"format", &format}, {"multiple", &m.Multiple}, {"halo", &m.Halo}, {"size", &m.Width}, {"memory", &m.Memory}, {"only_cpu", &m.onlyCPU},
		{"s_min", &m.SMin}, {"s_max", &m.SMax}, {"grain", &m.KnowsNoise}, {"mixed", &m.KnowsMixes}, {"mender", &m.restoreFile},
		{"tuning", &m.Tuning},
	} {
		if text, present := entries[field.key]; present && json.Unmarshal([]byte(text), field.value) != nil {
			return m, fault.New(fault.ErrModel, "model %s has %q for flowrestore.%s, which is not a valid value", name, text, field.key)
		}
		if format > newestFormat {
			return m, fault.New(fault.ErrModel, "model %s has format %d, but this version reads up to %d: update flowrestore", name, format, newestFormat)
		}
	}
	m.Height = m.Width
	return m, m.check(name)
}

func (m Manifest) check(name string) error {
	switch {
	case m.KnowsMixes && !m.KnowsNoise:
		return fault.New(fault.ErrModel, "model %s sets flowrestore.mixed, which needs flowrestore.grain", name)
	case m.restoreFile != "" && (!m.KnowsMixes || !filepath.IsLocal(m.restoreFile)):
		return fault.New(fault.ErrModel, "model %s sets flowrestore.mender, which needs flowrestore.mixed, and must name a file beside it", name)
	case m.Multiple < 1 || m.Multiple > 128 || m.Halo < 0 || m.Halo > largestHalo || m.Width < 0 || m.Width > 4096 || m.Memory < 1 ||
		m.SMin < 0 || m.SMin >= m.SMax || m.SMax > 1:
		return fault.New(fault.ErrModel, "model %s has metadata out of range: multiple must be 1 to 128, halo 0 to 256, "+
			"size 0 to 4096, memory 1 or more, and 0 <= s_min < s_max <= 1", name)
	case !m.Tuning.isUsable():
		return fault.New(fault.ErrModel, "model %s has flowrestore.tuning out of range: steps must be 1 to 1000, "+
			"a reach 0 to 256, and sigmas above 0", name)
	}
	return nil
}
