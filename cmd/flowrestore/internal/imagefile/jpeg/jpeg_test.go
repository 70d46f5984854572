package jpeg

import (
	"bytes"
	"encoding/binary"
	"errors"
	"image"
	"image/jpeg"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/cmd/flowrestore/internal/imagefile/testimage"
	"flowrestore/cmd/flowrestore/internal/imagefile/vips"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
)

func encoded(t testing.TB, photo *pixels.Image, quality int) []byte {
	var buffer bytes.Buffer
	wrapped, err := vips.Wrap(photo)
	if err == nil {
		_, err = Encode(t.Context(), &buffer, wrapped, meta.Metadata{}, quality)
	}
	if err != nil {
		t.Fatal(err)
	}
	return buffer.Bytes()
}

// turned decodes a file as if the camera had been held another way.
func turned(t *testing.T, data []byte, orientation int) *codec.Picture {
	exif := segment{markerEXIF, append([]byte(meta.EXIFPrefix), testimage.EXIF(binary.BigEndian, orientation, nil)...)}
	picture, err := Decode(codec.Section(slices.Concat(data[:2], appendSegments(nil, []segment{exif}), data[2:])))
	if err != nil {
		t.Fatal(err)
	}
	return picture
}

func TestStandardLibraryReadsWhatIsWritten(t *testing.T) {
	for _, size := range []image.Point{{1, 1}, {37, 19}, {20, 600}} {
		photo := testimage.Photo(size.X, size.Y, 3, pixels.U8)
		got, err := jpeg.Decode(bytes.NewReader(encoded(t, photo, 100)))
		if err != nil || got.(*image.YCbCr).SubsampleRatio != image.YCbCrSubsampleRatio444 {
			t.Fatalf("%v: chroma is subsampled, or error %v", size, err)
		}
		read := pixels.New(size.X, size.Y, 3, pixels.U8)
		for i := range size.X * size.Y {
			r, g, b, _ := got.At(i%size.X, i/size.X).RGBA()
			copy(read.Pix[3*i:], []byte{byte(r >> 8), byte(g >> 8), byte(b >> 8)})
		}
		testimage.Compare(t, read, photo, 4)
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
		wave := func(frequency, at int) float64 {
			return math.Cos(float64((2*at+1)*frequency)*math.Pi/16) / math.Sqrt(float64(8-4*min(frequency, 1)))
		}
		for i := range 64 {
			value := 0.0
			for at := range 64 {
				value += (float64(pixels.Row(picture.Image, q.Origin.Y+at/8)[q.Origin.X+at%8]) - 128) * wave(i%8, at%8) * wave(i/8, at/8)
			}
			if off := math.Remainder(value, float64(q.Tables[0][i])); math.Abs(off) > 1.5 {
				t.Errorf("orientation %d: coefficient %d is %.1f from a step", orientation, i, off)
			}
		}
	}
}

func TestQuantisationOfSubsampledFiles(t *testing.T) {
	read := func(name string, orientation int) *jfif.Quantisation {
		return turned(t, sample(t, name), orientation).Quantisation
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

func sample(t *testing.T, name string) []byte {
	data, err := os.ReadFile("../testdata/foreign/" + name) // 21x35
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestFileThatLacksItsLastBytesOpensWithAWarning(t *testing.T) {
	for _, data := range [][]byte{encoded(t, testimage.Photo(64, 96, 3, pixels.U8), 95), sample(t, "progressive.jpg"), sample(t, "restarts.jpg")} {
		whole := turned(t, data, 1).Image
		top := image.Rect(0, 0, whole.Width, 8)
		for _, missing := range []int{1, 2, 3, 12} {
			got := turned(t, data[:len(data)-missing], 1)
			if len(got.Warnings) != 1 || !strings.Contains(got.Warnings[0], "cut short") || got.Quantisation == nil || got.Image.Height != whole.Height {
				t.Fatalf("without %d bytes: %+v", missing, got)
			}
			testimage.Compare(t, pixels.View(got.Image, top), pixels.View(whole, top), 0)
		}
	}
}

func TestHalfAFileIsRefused(t *testing.T) {
	data := encoded(t, testimage.Photo(64, 96, 3, pixels.U8), 95)
	for _, end := range []string{"", "\xff\xd9"} {
		if _, err := Decode(codec.Section(slices.Concat(data[:len(data)/2], []byte(end)))); !errors.Is(err, codec.ErrCutShort) {
			t.Errorf("ending in %q: error is %v", end, err)
		}
	}
}

func TestUntidyFilesOpenWhole(t *testing.T) {
	data := string(sample(t, "restarts.jpg"))
	for name, c := range map[string]struct {
		old, new string
		warnings int
	}{
		"a webcam's, with no Huffman tables": {"\xff\xc4", "\xff\xfe", 0},
		"bytes between segments":             {"\xff\xdb", "\x00\x00\xff\xdb", 0},
		"a later JFIF":                       {"JFIF\x00\x01", "JFIF\x00\x02", 0},
		"bytes before a restart":             {"\xff\xd2", strings.Repeat("\x00", 30) + "\xff\xd2", 1},
	} {
		got := turned(t, []byte(strings.ReplaceAll(data, c.old, c.new)), 1)
		if !strings.Contains(data, c.old) || len(got.Warnings) != c.warnings {
			t.Errorf("%s: warnings are %q", name, got.Warnings)
		}
		testimage.Compare(t, got.Image, turned(t, []byte(data), 1).Image, 0)
	}
}

func TestWhatFollowsThePhotoIsWarnedOf(t *testing.T) {
	for trailer, want := range map[string][]string{
		"\x00\x00\x00\x18ftypmp42": {meta.DroppedVideo}, "urn:com:apple:photo:2020:aux:hdrgainmap": {meta.DroppedGainMap}, "\x00\x00": nil,
	} {
		if got := turned(t, append(sample(t, "restarts.jpg"), trailer...), 1).Warnings; !slices.Equal(got, want) {
			t.Errorf("after %q: %q", trailer, got)
		}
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
