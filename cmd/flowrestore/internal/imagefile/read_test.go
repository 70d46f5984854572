package imagefile

import (
	"bytes"
	"errors"
	"image/color"
	"image/png"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"

	"flowrestore/cmd/flowrestore/internal/imagefile/testimage"
	"flowrestore/internal/picture/pixels"
)

// expectation decodes with the standard library, so that it owes nothing to the code under test.
func expectation(t *testing.T, data []byte) *pixels.Image {
	t.Helper()
	reference, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	const colourTypeAt = 25
	channels := map[byte][]int{0: {0}, 2: {0, 1, 2}, 6: {0, 1, 2, 3}}[data[colourTypeAt]]
	want := pixels.New(reference.Bounds().Dx(), reference.Bounds().Dy(), len(channels), pixels.U8)
	for i := range want.Width * want.Height {
		c := color.NRGBAModel.Convert(reference.At(i%want.Width, i/want.Width)).(color.NRGBA)
		copy(want.Pix[i*len(channels):][:len(channels)], []byte{c.R, c.G, c.B, c.A})
	}
	return want
}

func TestReadsOtherProgramsFiles(t *testing.T) {
	// In 255ths. Lossy decoders may round differently; the rest were stored at another depth.
	tolerances := map[string]float64{
		".jpg": 3, "jpeg.tif": 3, "lossy.webp": 3, "lossy-alpha.webp": 3, "animated.webp": 3, "565.bmp": 1,
		"12-bit.tif": 0.1, "float-16.tif": 0.2, "float-32.tif": 1e-3, "float-64.tif": 1e-3, "32-bit.tif": 1e-3,
		"premultiplied.tif": 0.02, "palette.tif": 1,
	}
	warnings := map[string][]string{
		"cmyk.jpg": {"CMYK"}, "ycck.jpg": {"CMYK"}, "cmyk.tif": {"CMYK"}, "pages.tif": {"first page"}, "animated.webp": {"first frame"},
	}
	files := samples(t, "foreign")
	for name, data := range files {
		if isExpectation(name) {
			continue
		}
		t.Run(name, func(t *testing.T) {
			file, want := decoded(t, data), expectation(t, files[name+".want.png"])
			if name == "grey-key.png" {
				want = greyOf(want)
			}
			testimage.Compare(t, file.Image, want, max(tolerances[name], tolerances[filepath.Ext(name)]))
			wantWarnings(t, file.Warnings, warnings[name]...)
			if file.Format != lookUpExtension(filepath.Ext(name)) {
				t.Errorf("format is %s", file.Format)
			}
		})
	}
}

func greyOf(rgba *pixels.Image) *pixels.Image {
	grey := pixels.New(rgba.Width, rgba.Height, 2, pixels.U8)
	for i := range rgba.Width * rgba.Height {
		copy(grey.Pix[2*i:], rgba.Pix[4*i+2:][:2])
	}
	return grey
}

func TestRefusalNamesTheFeature(t *testing.T) {
	for name, data := range samples(t, "unsupported") {
		_, err := decodeBytes(data)
		wantError(t, err, strings.TrimSuffix(name, filepath.Ext(name)))
		wantError(t, err, "not supported")
	}
	baseline := string(samples(t, "foreign")["sampled-1x1.jpg"])
	for feature, frame := range map[string]string{"arithmetic": "\xff\xc9\x00\x11\x08", "lossless": "\xff\xc3\x00\x11\x08", "12-bit": "\xff\xc1\x00\x11\x0c"} {
		_, err := decodeBytes([]byte(strings.Replace(baseline, "\xff\xc0\x00\x11\x08", frame, 1)))
		wantError(t, err, feature)
	}
}

func TestReadGoesByContent(t *testing.T) {
	path, image := filepath.Join(t.TempDir(), "Été 写真.JPG"), testimage.Photo(9, 5, 3, pixels.U8)
	if _, err := Write(t.Context(), path, image, Metadata{}, WriteOptions{Format: PNG}); err != nil {
		t.Fatal(err)
	}
	file, err := Read(path)
	if err != nil || file.Format != PNG {
		t.Fatalf("Read = %+v, %v", file, err)
	}
	testimage.Compare(t, file.Image, image, 0)
}

func TestReadOfWhatIsNoImage(t *testing.T) {
	missing := filepath.Join(t.TempDir(), "missing.png")
	if _, err := Read(missing); !errors.Is(err, fs.ErrNotExist) || strings.Count(err.Error(), missing) != 1 {
		t.Errorf("error is %v, want one that names the missing file once", err)
	}
	_, err := Read(t.TempDir())
	wantError(t, err, "folder")
	for content, words := range map[string]string{"": "empty", "BMW service history, 2019": "not a PNG", "\x89PNG\n\x1a\n": "signature"} {
		_, err := decodePipe(strings.NewReader(content))
		wantError(t, err, words)
	}
}

func TestReadFromPipe(t *testing.T) {
	data := samples(t, "foreign")["lzw-strips.tif"]
	file, err := decodePipe(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	testimage.Compare(t, file.Image, decoded(t, data).Image, 0)
}
