// Package jfif holds what the file reader, the estimator and the operator all know about JPEG.
package jfif

import "image"

// Table holds the quantisation steps of an 8x8 block, row by row (not in zigzag order).
type Table [64]uint16

// Quantisation says how a YCbCr or grey JPEG was compressed.
type Quantisation struct {
	Tables      [3]Table    // for Y, Cb and Cr
	Subsampling image.Point // pixels to one chroma sample: (2, 2) for 4:2:0
	Origin      image.Point // a corner of some block of chroma, and so of luma; (0, 0) unless cropped or flipped
}

// The example tables of ITU-T T.81, annex K, which most encoders scale.
var (
	standardLuma = Table{
		16, 11, 10, 16, 24, 40, 51, 61, 12, 12, 14, 19, 26, 58, 60, 55,
		14, 13, 16, 24, 40, 57, 69, 56, 14, 17, 22, 29, 51, 87, 80, 62,
		18, 22, 37, 56, 68, 109, 103, 77, 24, 35, 55, 64, 81, 104, 113, 92,
		49, 64, 78, 87, 103, 121, 120, 101, 72, 92, 95, 98, 112, 100, 103, 99,
	}
	standardChroma = Table{
		17, 18, 24, 47, 99, 99, 99, 99, 18, 21, 26, 66, 99, 99, 99, 99,
		24, 26, 56, 99, 99, 99, 99, 99, 47, 66, 99, 99, 99, 99, 99, 99,
		99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99,
		99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 99,
	}
)

// StandardTables returns the tables that libjpeg uses for a quality from 1 to 100.
func StandardTables(quality int) [3]Table {
	percent := 200 - 2*quality
	if quality < 50 {
		percent = 5000 / quality
	}
	tables := [3]Table{standardLuma, standardChroma, standardChroma}
	for c := range tables {
		for i, step := range tables[c] {
			tables[c][i] = uint16(min(max((int(step)*percent+50)/100, 1), 255))
		}
	}
	return tables
}
