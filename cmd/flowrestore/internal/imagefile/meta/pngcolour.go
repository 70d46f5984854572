package meta

import (
	"encoding/binary"
	"math"
)

// PNGColour holds the chunks with which a PNG names its colour space without a profile.
type PNGColour struct {
	Gamma          []byte // gAMA
	Chromaticities []byte // cHRM
	SRGB           []byte // sRGB
	CICP           []byte // cICP
}

// From ITU-T H.273, whose codes cICP holds: primaries, tone curve, matrix, range.
const (
	cicpSize   = 4
	cicpLinear = 8
	cicpPQ     = 16
	cicpHLG    = 18
	cicpSRGB   = "\x01\x0d\x00\x01"
)

// The x and y of sRGB's white, red, green and blue.
var srgbChromaticities = [8]float64{0.3127, 0.3290, 0.64, 0.33, 0.30, 0.60, 0.15, 0.06}

// IsSRGB reports whether the chunks say no more than viewers assume of a file without them.
func (c PNGColour) IsSRGB() bool {
	if len(c.CICP) == cicpSize {
		return string(c.CICP) == cicpSRGB
	}
	if c.SRGB != nil {
		return true
	}
	if len(c.Chromaticities) == 4*len(srgbChromaticities) {
		for i, want := range srgbChromaticities {
			if !isNear(c.Chromaticities[4*i:], want) {
				return false
			}
		}
	}
	return c.Gamma == nil || c.gammaIsNear(1/2.2)
}

// IsHDR reports whether the tone curve is PQ or HLG.
func (c PNGColour) IsHDR() bool { return len(c.CICP) == cicpSize && isHDR(c.CICP[1]) }

func isHDR(transfer byte) bool { return transfer == cicpPQ || transfer == cicpHLG }

// Codes returns the primaries and the tone curve, if the chunks name them by number, for samples of full range.
func (c PNGColour) Codes() (primaries, transfer byte, named bool) {
	if len(c.CICP) != cicpSize || string(c.CICP[2:]) != cicpSRGB[2:] {
		return 0, 0, false
	}
	return c.CICP[0], c.CICP[1], true
}

func (c PNGColour) gammaIsNear(want float64) bool { return len(c.Gamma) == 4 && isNear(c.Gamma, want) }

// isNear compares one of PNG's fixed-point numbers, allowing for writers that keep two decimals.
func isNear(stored []byte, want float64) bool {
	return math.Abs(float64(binary.BigEndian.Uint32(stored))/1e5-want) < 0.006
}
