package png

import (
	"testing"

	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
	"flowrestore/cmd/flowrestore/internal/imagefile/testimage"
)

// Colour types.
const grey, rgb, indexed = 0, 2, 3

// assemble makes a file of one row of two pixels from pairs of a chunk's name and data.
func assemble(depth, colourType byte, row string, chunks ...string) []byte {
	file := appendChunk([]byte(Signature), "IHDR", []byte{3: 2, 7: 1, depth, colourType, 0, 0, 0})
	for ; len(chunks) > 0; chunks = chunks[2:] {
		file = appendChunk(file, chunks[0], []byte(chunks[1]))
	}
	return appendChunk(file, "IDAT", appendDeflated(nil, []byte(row)))
}

func TestColourKeysOutsideEightBits(t *testing.T) {
	for want, data := range map[string][]byte{
		"\x55\x00\xff\xff":                 assemble(2, grey, "\x00\x70", "tRNS", "\x00\x01"),
		"\x07\x07\xff\xff\x08\x08\x00\x00": assemble(16, grey, "\x00\x07\x07\x08\x08", "tRNS", "\x08\x08"),
	} {
		if got, err := Decode(codec.Section(data)); err != nil || string(got.Image.Pix) != want {
			t.Errorf("got %+v, %v; want %q", got, err, want)
		}
	}
}

// libpng would refuse these.
func TestUntidyFilesOpen(t *testing.T) {
	for name, data := range map[string][]byte{
		"an index past the palette": assemble(8, indexed, "\x00\x00\x07", "PLTE", "abc"),
		"data after the last row":   assemble(8, indexed, "\x00\x00\x01more", "PLTE", "abc\x00\x00\x00"),
		"two palettes":              assemble(8, indexed, "\x00\x00\x01", "PLTE", "uvwxyz", "PLTE", "abc\x00\x00\x00"),
	} {
		if got, err := Decode(codec.Section(data)); err != nil || string(got.Image.Pix) != "abc\x00\x00\x00" {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestRawProfile(t *testing.T) {
	const head = "\nxmp\n       4\n"
	for text, want := range map[string]string{
		head + "3c78\n2f3e\n": "<x/>", head + "3c782f3e\n#!": "<x/>", head + "3c78 2f3e00a": "<x/>", "\r\nxmp\r\n 4\r\n3c78\r\n2f3e": "<x/>",
		"\n\n4\n3c782f3e": "<x/>", head + "3c78#!2f3e": "", "xmp": "",
	} {
		picture := &codec.Picture{}
		newMetadataReader(picture).read("zTXt", appendDeflated([]byte("Raw profile type xmp\x00\x00"), []byte(text)))
		if string(picture.Metadata.XMP) != want || (want == "") != (len(picture.Warnings) == 1) {
			t.Errorf("%q gives %q, with warnings %q", text, picture.Metadata.XMP, picture.Warnings)
		}
	}
}

// FuzzChunks gets past the checksums, which stop nearly every mutation of a whole file.
func FuzzChunks(f *testing.F) {
	f.Add(byte(2), byte(indexed), "\x04\x70", "PLTE", "abcdef", "tRNS", "\x01")
	f.Add(byte(8), byte(rgb), "\x03abcdef", "tRNS", "\x00a\x00b\x00c", "pHYs", "\x00\x00\x10\x00\x00\x00\x10\x00\x01")
	f.Add(byte(16), byte(grey), "\x01abcd", "iTXt", xmpKeyword+"\x00\x00\x00\x00\x00<x/>", "tEXt", "Raw profile type exif\x00\nexif\n2\n4d4d")
	f.Add(byte(1), byte(grey), "\x02a", "iCCP", string(appendDeflated([]byte("p\x00\x00"), testimage.Profile("GRAY", nil))), "cICP", "\x01\x08\x00\x01")
	f.Fuzz(func(_ *testing.T, depth, colourType byte, row, name1, data1, name2, data2 string) {
		if picture, err := Decode(codec.Section(assemble(depth, colourType, row, name1, data1, name2, data2))); err == nil {
			picture.Metadata.Linear()
			picture.Metadata.PNGColour.IsSRGB()
		}
	})
}
