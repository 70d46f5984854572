package bmp

import (
	"encoding/binary"
	"testing"

	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
)

// assemble makes a file with the commonest header. Masks or a palette go in the table.
func assemble(width, height, depth, compression int, table, data string) []byte {
	file := append([]byte("BM"), make([]byte, 8)...)
	const onePlane = 1
	for _, value := range []int{fileHeaderSize + infoSize + len(table), infoSize, width, height, depth<<16 | onePlane, compression, 0, 0, 0, len(table) / 4, 0} {
		file = binary.LittleEndian.AppendUint32(file, uint32(value))
	}
	return append(file, table+data...)
}

func TestRarerKinds(t *testing.T) {
	// A run of three, three literals, end of row; a skip right and up, a run past the edge, end.
	const runs = "\x03\x12" + "\x00\x03\x34\x50" + "\x00\x00" + "\x00\x02\x04\x01" + "\x09\x77" + "\x00\x01"
	for want, file := range map[string][]byte{
		"000000" + "000077" + "000000" + "121345": assemble(6, 4, 4, runLength4, "000.111.222.333.444.555.666.777.", runs),
		"rgba":   assemble(1, 1, 32, alphaMasked, "\x00\x00\x00\xff\x00\x00\xff\x00\x00\xff\x00\x00\xff\x00\x00\x00", "abgr"),
		"rgbRGB": assemble(1, -2, 24, 0, "", "bgr.BGR."),
	} {
		if got, err := Decode(codec.Section(file)); err != nil || string(got.Image.Pix) != want {
			t.Errorf("got %+v, %v; want %q", got, err, want)
		}
	}
}
