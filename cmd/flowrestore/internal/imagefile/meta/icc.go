package meta

import (
	"encoding/binary"
	"math"
	"strings"
)

const iccHeaderSize = 128

// ICCSpace returns the kind of pixels that a profile describes, such as "RGB", "GRAY" or "CMYK",
// or "" if it is not a profile.
func ICCSpace(profile []byte) string {
	if len(profile) < iccHeaderSize+4 || string(profile[36:40]) != "acsp" {
		return ""
	}
	return strings.TrimSpace(string(profile[16:20]))
}

func iccIsLinear(profile []byte) bool {
	curves := []string{"rTRC", "gTRC", "bTRC"}
	if ICCSpace(profile) == "GRAY" {
		curves = []string{"kTRC"}
	}
	for _, name := range curves {
		if !curveIsLinear(iccTag(profile, name)) {
			return false
		}
	}
	return true
}

// iccTag returns the data of a tag, or nil.
func iccTag(profile []byte, name string) []byte {
	const entrySize = 12
	if ICCSpace(profile) == "" {
		return nil
	}
	count, table := binary.BigEndian.Uint32(profile[iccHeaderSize:]), profile[iccHeaderSize+4:]
	for ; count > 0 && len(table) >= entrySize; count, table = count-1, table[entrySize:] {
		at, size := int64(binary.BigEndian.Uint32(table[4:])), int64(binary.BigEndian.Uint32(table[8:]))
		if string(table[:4]) == name && at+size <= int64(len(profile)) {
			return profile[at : at+size]
		}
	}
	return nil
}

// curveIsLinear samples the curve, since a straight line can be written in six ways.
func curveIsLinear(curve []byte) bool {
	const tolerance = 0.005 // passes rounded tables; a gamma of 1.02 is already further off
	for _, x := range []float64{0.05, 0.2, 0.4, 0.6, 0.8, 0.95} {
		if y, ok := evaluateCurve(curve, x); !ok || math.IsNaN(y) || math.Abs(y-x) > tolerance {
			return false
		}
	}
	return true
}

func evaluateCurve(curve []byte, x float64) (y float64, ok bool) {
	if len(curve) < 12 {
		return 0, false
	}
	switch string(curve[:4]) {
	case "curv":
		return evaluateTable(int(binary.BigEndian.Uint32(curve[8:])), curve[12:], x)
	case "para":
		return evaluateFormula(int(binary.BigEndian.Uint16(curve[8:])), curve[12:], x)
	}
	return 0, false
}

func evaluateTable(count int, table []byte, x float64) (y float64, ok bool) {
	entry := func(i int) float64 { return float64(binary.BigEndian.Uint16(table[2*i:])) }
	switch {
	case count < 0 || count > len(table)/2:
		return 0, false
	case count == 0:
		return x, true
	case count == 1:
		return math.Pow(x, entry(0)/256), true
	}
	whole, fraction := math.Modf(x * float64(count-1))
	return (entry(int(whole))*(1-fraction) + entry(int(whole)+1)*fraction) / 0xffff, true
}

// evaluateFormula follows the parametricCurveType of ICC.1, with its names for the parameters.
func evaluateFormula(kind int, stored []byte, x float64) (y float64, ok bool) {
	counts := []int{1, 3, 4, 5, 7}
	if kind >= len(counts) || len(stored) < 4*counts[kind] {
		return 0, false
	}
	p := [7]float64{1, 1}
	for i := range counts[kind] {
		p[i] = float64(int32(binary.BigEndian.Uint32(stored[4*i:]))) / 0x10000
	}
	g, a, b, c, d, e, f := p[0], p[1], p[2], p[3], p[4], p[5], p[6]
	power := math.Pow(max(a*x+b, 0), g)
	switch {
	case kind <= 2:
		return power + c, true
	case x >= d:
		return power + e, true
	}
	return c*x + f, true
}
