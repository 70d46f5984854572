package heif

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
)

// libvips calls every AVIF sRGB. Given a profile, any profile, it writes a box that other codes can take over.
var placeholder = meta.Metadata{}.WithCICP(12, 13).ICC

// The codes that libvips encodes with, unless it is lossless: BT.709's primaries, sRGB's curve and BT.601's matrix.
const usualCodes = "\x01\x0d\x06"

// setColourCodes names the colour space of a file from libvips, by the codes of ITU-T H.273.
func setColourCodes(file []byte, primaries, transfer byte) error {
	const fullRange = 0x80
	if _, codes, lossless := bytes.Cut(file, []byte("colrnclx")); lossless {
		copy(codes, []byte{0, primaries, 0, transfer})
		return nil
	}
	at := bytes.Index(file, placeholder)
	if at < 0 {
		return errors.New("libvips left no place for the colour space")
	}
	codes := []byte{0, primaries, 0, transfer, 0, usualCodes[2], fullRange}
	copy(file[at-len("nclx"):], append([]byte("nclx"), codes...))
	release(file, at+len(codes), len(placeholder)-len(codes))
	setSequenceCodes(file, primaries, transfer)
	return nil
}

// release takes some bytes from the end of the colour box, and makes them a free box after the tables,
// so that the pixels do not move.
func release(file []byte, at, size int) {
	var end int
	for _, name := range []string{"colr", "ipco", "iprp", "meta"} {
		start := bytes.Index(file, []byte(name)) - 4
		end = start + int(binary.BigEndian.Uint32(file[start:]))
		binary.BigEndian.PutUint32(file[start:], uint32(end-start-size))
	}
	free := slices.Concat(binary.BigEndian.AppendUint32(nil, uint32(size)), []byte("free"), make([]byte, size-8))
	copy(file[at:], slices.Concat(file[at+size:end], free))
}

// setSequenceCodes corrects AV1's own header. The box overrules it, but some players read only this. The
// codes come near its end, and not on a byte's edge.
func setSequenceCodes(file []byte, primaries, transfer byte) {
	const delimiter, sequenceHeader = "\x12\x00", "\x0a"
	_, unit, found := bytes.Cut(file, []byte("mdat"+delimiter+sequenceHeader))
	if !found {
		return
	}
	bits := func(data []byte) string {
		return strings.Trim(strings.ReplaceAll(fmt.Sprintf("%08b", data), " ", ""), "[]")
	}
	header, codes := unit[1:][:unit[0]], bits([]byte{primaries, transfer})
	if text, at := bits(header), strings.LastIndex(bits(header), bits([]byte(usualCodes))); at >= 0 {
		number, _ := new(big.Int).SetString(text[:at]+codes+text[at+len(codes):], 2)
		number.FillBytes(header)
	}
}
