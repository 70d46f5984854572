package jpeg

import (
	"flowrestore/cmd/flowrestore/internal/imagefile/raster"
	"flowrestore/internal/picture/jfif"
)

// cosK is cos(K*pi/16)/2, which makes the transform orthonormal.
const (
	cos1 = 0.4903926402
	cos2 = 0.4619397663
	cos3 = 0.4157348062
	cos4 = 0.3535533906
	cos5 = 0.2777851165
	cos6 = 0.1913417162
	cos7 = 0.0975451610
)

// Samples are transformed as differences from mid-grey.
const midGrey = 128

// Both directions transform rows and write them as columns: done twice, that is the 2-D transform.
// The even frequencies see only the sums of mirrored samples, and the odd ones their differences.

func forwardRows(dst, src *[64]float32) {
	for y := range 8 {
		x := (*[8]float32)(src[8*y:])
		s0, s1, s2, s3 := x[0]+x[7], x[1]+x[6], x[2]+x[5], x[3]+x[4]
		dst[y], dst[32+y] = cos4*(s0+s1+s2+s3), cos4*(s0-s1-s2+s3)
		dst[16+y], dst[48+y] = cos2*(s0-s3)+cos6*(s1-s2), cos6*(s0-s3)-cos2*(s1-s2)
		dst[8+y], dst[24+y], dst[40+y], dst[56+y] = oddPart(x[0]-x[7], x[1]-x[6], x[2]-x[5], x[3]-x[4])
	}
}

func inverseRows(dst, src *[64]float32) {
	for y := range 8 {
		f := (*[8]float32)(src[8*y:])
		outer, inner := cos4*(f[0]+f[4]), cos4*(f[0]-f[4])
		outerStep, innerStep := cos2*f[2]+cos6*f[6], cos6*f[2]-cos2*f[6]
		s0, s1, s2, s3 := outer+outerStep, inner+innerStep, inner-innerStep, outer-outerStep
		d0, d1, d2, d3 := oddPart(f[1], f[3], f[5], f[7])
		dst[y], dst[8+y], dst[16+y], dst[24+y] = s0+d0, s1+d1, s2+d2, s3+d3
		dst[56+y], dst[48+y], dst[40+y], dst[32+y] = s0-d0, s1-d1, s2-d2, s3-d3
	}
}

// oddPart is a symmetric matrix, so it serves both directions.
func oddPart(a, b, c, d float32) (_, _, _, _ float32) {
	return cos1*a + cos3*b + cos5*c + cos7*d,
		cos3*a - cos7*b - cos1*c - cos5*d,
		cos5*a - cos1*b + cos7*c + cos3*d,
		cos7*a - cos5*b + cos3*c - cos1*d
}

// inverseDCT writes the 8x8 samples of a block.
func inverseDCT(dst []byte, stride int, b *block, steps *jfif.Table) {
	var values, half [64]float32
	for i, coefficient := range b {
		values[i] = float32(int32(coefficient) * int32(steps[i]))
	}
	inverseRows(&half, &values)
	inverseRows(&values, &half)
	for y := range 8 {
		row := (*[8]byte)(dst[y*stride:])
		for x, value := range (*[8]float32)(values[8*y:]) {
			row[x] = raster.ClampByte(int32(value + (midGrey + 0.5)))
		}
	}
}

// forwardDCT quantises the 8x8 samples at the start of src, which are relative to midGrey.
func forwardDCT(b *block, src []float32, stride int, perStep *[64]float32) {
	var values, half [64]float32
	for y := range 8 {
		*(*[8]float32)(values[8*y:]) = [8]float32(src[y*stride:])
	}
	forwardRows(&half, &values)
	forwardRows(&values, &half)
	const offset = 2048 // above any coefficient, so that truncating rounds without a test of the sign
	for i := range b {
		b[i] = int16(int32(values[i]*perStep[i]+(offset+0.5)) - offset)
	}
}
