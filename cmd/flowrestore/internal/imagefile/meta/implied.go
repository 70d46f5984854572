package meta

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"flowrestore/cmd/flowrestore/internal/imagefile/ifd"
	"flowrestore/internal/picture/pixels"
)

// The XYZ of red, green and blue, adapted to D50 as profiles hold them.
var (
	adobeRGB  = [3][3]float64{{0.60974, 0.31111, 0.01947}, {0.20528, 0.62567, 0.06087}, {0.14919, 0.06322, 0.74457}}
	displayP3 = [3][3]float64{{0.51512, 0.24120, -0.00105}, {0.29198, 0.69225, 0.04189}, {0.15710, 0.06657, 0.78407}}
)

// WithImpliedProfile gives a profile to an RGB photo that says only in EXIF that it is Adobe RGB, as
// cameras do. Few viewers look there.
func (m Metadata) WithImpliedProfile() Metadata {
	const saysSRGB, saysAdobeRGB = 1, 2 // The second is not in the standard, but Sony has used it.
	first := EXIFDirectory(m.EXIF)
	if len(m.ICC) > 0 || m.PNGColour.SRGB != nil || m.PNGColour.CICP != nil || first == nil || first.Child(ifd.ExifIFD) == nil {
		return m
	}
	camera := first.Child(ifd.ExifIFD)
	space, interop := camera.Int(ifd.ColorSpace, 0), camera.Child(ifd.InteropIFD)
	if space == saysAdobeRGB || space != saysSRGB && interop != nil && strings.HasPrefix(string(interop.Bytes(ifd.InteropIndex)), "R03") {
		const gamma = 563 // in 256ths
		m.ICC = matrixProfile("Compatible with Adobe RGB (1998)", adobeRGB, []uint16{gamma})
	}
	return m
}

// WithCICP records a colour space that HEIC or AVIF names by the codes of ITU-T H.273.
func (m Metadata) WithCICP(primaries, transfer byte) Metadata {
	// Unstated, or the video standards that viewers show as sRGB.
	usualPrimaries := slices.Contains([]byte{0, 1, 2, 5, 6}, primaries)
	usualCurve := slices.Contains([]byte{0, 1, 2, 6, 13}, transfer)
	const p3 = 12
	switch {
	case usualCurve && usualPrimaries, len(m.ICC) > 0 && !isHDR(transfer): // Only HDR's codes say more than a profile.
	case usualCurve && primaries == p3:
		m.ICC = matrixProfile("Display P3", displayP3, srgbCurve())
	default:
		m.PNGColour.CICP = []byte{primaries, transfer, 0, 1}
	}
	return m
}

func srgbCurve() []uint16 {
	table := make([]uint16, 256)
	for i := range table {
		table[i] = uint16(math.Round(pixels.FromSRGB(float64(i)/255) * 0xffff))
	}
	return table
}

// matrixProfile makes a display profile of ICC's version 2, which every program reads. The curve is a
// table, or a lone gamma.
func matrixProfile(name string, primaries [3][3]float64, curve []uint16) []byte {
	big := binary.BigEndian
	xyz := func(values [3]float64) []byte {
		data := []byte("XYZ \x00\x00\x00\x00")
		for _, value := range values {
			data = big.AppendUint32(data, uint32(int32(math.Round(value*0x10000))))
		}
		return data
	}
	const otherScripts = 78 // the name's empty Unicode and Macintosh forms
	description := slices.Concat(big.AppendUint32([]byte("desc\x00\x00\x00\x00"), uint32(len(name)+1)), []byte(name), make([]byte, 1+otherScripts))
	tone, _ := binary.Append(big.AppendUint32([]byte("curv\x00\x00\x00\x00"), uint32(len(curve))), big, curve)
	d50 := xyz([3]float64{0.9642, 1, 0.8249})
	names := strings.Fields("desc cprt wtpt rXYZ gXYZ bXYZ rTRC gTRC bTRC")
	tags := [][]byte{
		description, []byte("text\x00\x00\x00\x00No copyright\x00"), d50, xyz(primaries[0]), xyz(primaries[1]), xyz(primaries[2]), tone, tone, tone,
	}

	profile := big.AppendUint32(make([]byte, iccHeaderSize), uint32(len(tags)))
	copy(profile[8:], "\x02\x10\x00\x00mntrRGB XYZ \x07\xd0\x00\x01\x00\x01") // version 2.1, kind, spaces, a date
	copy(profile[36:], "acsp")
	copy(profile[68:], d50[8:])
	dataAt, data := len(profile)+12*len(tags), []byte(nil)
	for i, tag := range tags {
		profile = big.AppendUint32(big.AppendUint32(append(profile, names[i]...), uint32(dataAt+len(data))), uint32(len(tag)))
		data = append(append(data, tag...), make([]byte, -len(tag)&3)...)
	}
	big.PutUint32(profile, uint32(dataAt+len(data)))
	return append(profile, data...)
}
