package png

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"image"
	"image/png"
	"runtime"
	"testing"

	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/cmd/flowrestore/internal/imagefile/raster"
	"flowrestore/cmd/flowrestore/internal/imagefile/testimage"
	"flowrestore/internal/picture/pixels"
)

func encoded(t testing.TB, photo *pixels.Image) []byte {
	var buffer bytes.Buffer
	if _, err := Encode(t.Context(), &buffer, photo, meta.Metadata{}); err != nil {
		t.Fatal(err)
	}
	return buffer.Bytes()
}

func TestBandsJoinIntoOneStream(t *testing.T) {
	photo := testimage.Photo(1000, 600, 4, pixels.U8) // three bands
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	data := encoded(t, photo)
	if got, err := png.Decode(bytes.NewReader(data)); err != nil || !bytes.Equal(got.(*image.NRGBA).Pix, photo.Pix) {
		t.Errorf("the standard library reads other pixels, with error %v", err)
	}
	if runtime.GOMAXPROCS(1); !bytes.Equal(encoded(t, photo), data) {
		t.Error("the file depends on the number of cores")
	}
}

func TestNoisySixteenBitsAreStillCompressed(t *testing.T) {
	photo := testimage.Photo(300, 200, 3, pixels.U16)
	if size := len(encoded(t, photo)); size > len(photo.Pix)*9/10 {
		t.Errorf("%d bytes became %d", len(photo.Pix), size)
	}
}

// assemble makes a file of one row of two pixels from pairs of a chunk's name and data.
func assemble(depth, colourType byte, row string, chunks ...string) []byte {
	var buffer bytes.Buffer
	w := &chunkWriter{w: &buffer}
	w.write([]byte(Signature))
	w.chunk("IHDR", []byte{3: 2, 7: 1, depth, colourType, 0, 0, 0})
	for ; len(chunks) > 0; chunks = chunks[2:] {
		w.chunk(chunks[0], []byte(chunks[1]))
	}
	w.chunk("IDAT", appendDeflated(nil, []byte(row)))
	return buffer.Bytes()
}

func TestColourKeysOutsideEightBits(t *testing.T) {
	for want, data := range map[string][]byte{
		"\x55\x00\xff\xff":                 assemble(2, grey, "\x00\x70", "tRNS", "\x00\x01"),
		"\x07\x07\xff\xff\x08\x08\x00\x00": assemble(16, grey, "\x00\x07\x07\x08\x08", "tRNS", "\x08\x08"),
	} {
		if got, err := Decode(testimage.Source(data)); err != nil || string(got.Image.Pix) != want {
			t.Errorf("got %+v, %v; want %q", got, err, want)
		}
	}
}

func TestRawProfile(t *testing.T) {
	text := "\nxmp\n       4\n" + hex.EncodeToString([]byte("<x")) + "\n" + hex.EncodeToString([]byte("/>")) + "\n"
	picture := &raster.Picture{}
	newMetadataReader(picture).read("zTXt", appendDeflated([]byte("Raw profile type xmp\x00\x00"), []byte(text)))
	if string(picture.Metadata.XMP) != "<x/>" {
		t.Errorf("XMP is %q", picture.Metadata.XMP)
	}
}

// FuzzChunks gets past the checksums, which stop nearly every mutation of a whole file.
func FuzzChunks(f *testing.F) {
	f.Add(byte(2), byte(indexed), "\x04\x70", "PLTE", "abcdef", "tRNS", "\x01")
	f.Add(byte(8), byte(rgb), "\x03abcdef", "tRNS", "\x00a\x00b\x00c", "pHYs", "\x00\x00\x10\x00\x00\x00\x10\x00\x01")
	f.Add(byte(16), byte(grey), "\x01abcd", "iTXt", xmpKeyword+"\x00\x00\x00\x00\x00<x/>", "tEXt", "Raw profile type exif\x00\nexif\n2\n4d4d")
	f.Add(byte(1), byte(grey), "\x02a", "iCCP", string(appendDeflated([]byte("p\x00\x00"), testimage.Profile("GRAY", nil))), "cICP", "\x01\x08\x00\x01")
	f.Fuzz(func(_ *testing.T, depth, colourType byte, row, name1, data1, name2, data2 string) {
		if picture, err := Decode(testimage.Source(assemble(depth, colourType, row, name1, data1, name2, data2))); err == nil {
			picture.Metadata.Linear()
			picture.Metadata.PNGColour.IsSRGB()
		}
	})
}

func BenchmarkEncode(b *testing.B) {
	for _, sample := range []pixels.Sample{pixels.U8, pixels.U16} {
		photo := testimage.Photo(3000, 2000, 3, sample)
		b.Run(fmt.Sprint(8*sample.Bytes(), "-bit"), func(b *testing.B) {
			benchmarkSize(b, photo, func() int { return len(encoded(b, photo)) })
		})
	}
}

func BenchmarkStandardLibrary(b *testing.B) {
	photo := testimage.Photo(3000, 2000, 3, pixels.U8)
	same, err := png.Decode(bytes.NewReader(encoded(b, photo)))
	if err != nil {
		b.Fatal(err)
	}
	benchmarkSize(b, photo, func() int {
		var buffer bytes.Buffer
		_ = png.Encode(&buffer, same)
		return buffer.Len()
	})
}

func benchmarkSize(b *testing.B, photo *pixels.Image, encode func() (size int)) {
	b.SetBytes(int64(len(photo.Pix)))
	size := 0
	for b.Loop() {
		size = encode()
	}
	b.ReportMetric(100*float64(size)/float64(len(photo.Pix)), "%size")
}
