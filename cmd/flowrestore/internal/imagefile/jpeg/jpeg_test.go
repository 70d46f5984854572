package jpeg

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/jpeg"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/cmd/flowrestore/internal/imagefile/raster"
	"flowrestore/cmd/flowrestore/internal/imagefile/testimage"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
)

func encoded(t testing.TB, photo *pixels.Image, quality int) []byte {
	var buffer bytes.Buffer
	if _, err := Encode(t.Context(), &buffer, photo, meta.Metadata{}, quality); err != nil {
		t.Fatal(err)
	}
	return buffer.Bytes()
}

// turned decodes a file as if the camera had been held another way.
func turned(t *testing.T, data []byte, orientation int) *raster.Picture {
	exif := segment{markerEXIF, append([]byte(meta.EXIFPrefix), testimage.EXIF(binary.BigEndian, orientation, nil)...)}
	picture, err := Decode(testimage.Source(slices.Concat(data[:2], appendSegments(nil, []segment{exif}), data[2:])))
	if err != nil {
		t.Fatal(err)
	}
	return picture
}

func TestStandardLibraryReadsWhatIsWritten(t *testing.T) {
	for _, size := range []image.Point{{1, 1}, {37, 19}, {20, 600}} {
		photo := testimage.Photo(size.X, size.Y, 3, pixels.U8)
		photo.Pix[len(photo.Pix)-1] ^= 0x80 // symbols that the counted rows may not have
		got, err := jpeg.Decode(bytes.NewReader(encoded(t, photo, 100)))
		if err != nil || got.(*image.YCbCr).SubsampleRatio != image.YCbCrSubsampleRatio444 {
			t.Fatalf("%v: chroma is subsampled, or error %v", size, err)
		}
		read := pixels.New(size.X, size.Y, 3, pixels.U8)
		for i := range size.X * size.Y {
			r, g, b, _ := got.At(i%size.X, i/size.X).RGBA()
			copy(read.Pix[3*i:], []byte{byte(r >> 8), byte(g >> 8), byte(b >> 8)})
		}
		testimage.Compare(t, read, photo, 3)
	}
}

// Where the reported grid and table are right, the upright pixels' coefficients are whole steps.
func TestQuantisationFitsTheUprightPixels(t *testing.T) {
	noise, random := pixels.New(27, 21, 1, pixels.U8), rand.New(rand.NewPCG(1, 2))
	for i := range noise.Pix {
		noise.Pix[i] = byte(80 + random.IntN(96)) // far enough from black and white not to clip
	}
	data := encoded(t, noise, 50)
	for orientation := 1; orientation <= 8; orientation++ {
		picture := turned(t, data, orientation)
		q := picture.Quantisation
		var values, half [64]float32
		for i := range values {
			values[i] = float32(pixels.Row(picture.Image, q.Origin.Y+i/8)[q.Origin.X+i%8]) - midGrey
		}
		forwardRows(&half, &values)
		forwardRows(&values, &half)
		for i, value := range values {
			if off := math.Remainder(float64(value), float64(q.Tables[0][i])); math.Abs(off) > 1.5 {
				t.Errorf("orientation %d: coefficient %d is %.1f from a step", orientation, i, off)
			}
		}
	}
}

func TestQuantisationOfSubsampledFiles(t *testing.T) {
	read := func(name string, orientation int) *jfif.Quantisation {
		data, err := os.ReadFile("../testdata/foreign/" + name) // 21x35
		if err != nil {
			t.Fatal(err)
		}
		return turned(t, data, orientation).Quantisation
	}
	if q := read("progressive.jpg", 1); *q != (jfif.Quantisation{Tables: jfif.StandardTables(75), Subsampling: image.Pt(2, 2)}) {
		t.Errorf("got %+v", q)
	}
	if q := read("sampled-3x2.jpg", 7); q.Subsampling != image.Pt(2, 3) || q.Origin != image.Pt(35%16, 21%24) {
		t.Errorf("turned: subsampling is %v and origin %v", q.Subsampling, q.Origin)
	}
	for _, name := range []string{"rgb.jpg", "ycck.jpg", "unequal-chroma.jpg"} {
		if read(name, 1) != nil {
			t.Errorf("%s has a quantisation", name)
		}
	}
}

func TestHuffmanCodesStayWithinSixteenBits(t *testing.T) {
	var frequencies [256]int
	for i := range 30 {
		frequencies[i] = 1 << i
	}
	words, ok := buildHuffmanTable(&frequencies).codewords()
	if last := words[len(words)-1]; !ok || len(words) != 30 || int(last.bits) == 1<<last.length-1 {
		t.Errorf("codes are %v", words)
	}
}

func TestProfileInPieces(t *testing.T) {
	if got := joinProfile([][]byte{[]byte("\x02\x02b"), []byte("\x01\x02a")}); string(got) != "ab" {
		t.Errorf("pieces out of order give %q", got)
	}
	if got := joinProfile([][]byte{[]byte("\x01\x02a")}); got != nil {
		t.Errorf("half a profile gives %q", got)
	}
}

func BenchmarkEncode(b *testing.B) {
	photo := testimage.Photo(3000, 2000, 3, pixels.U8)
	b.SetBytes(int64(len(photo.Pix)))
	for b.Loop() {
		encoded(b, photo, 95)
	}
}
