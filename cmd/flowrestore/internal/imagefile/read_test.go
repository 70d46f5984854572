package imagefile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"image/color"
	"image/png"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"flowrestore/cmd/flowrestore/internal/imagefile/ifd"
	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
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
		"premultiplied.tif": 0.02, "palette.tif": 1, "6-bit.tif": 1, "ycbcr.tif": 1, "lab.tif": 4, "signed.tif": 1,
		"p3-video-range.heic": 2, "10-bit-alpha.heic": 1, ".avif": 4,
	}
	warnings := map[string][]string{
		"cmyk.jpg": {"CMYK"}, "ycck.jpg": {"CMYK"}, "cmyk.tif": {"CMYK"}, "animated.webp": {"first frame"},
		"animated.gif": {"first frame"}, "animated.avif": {"main image"}, "lab.tif": {"Lab"},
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

func TestDepthIsKept(t *testing.T) {
	files := samples(t, "foreign")
	for name, want := range map[string]pixels.Sample{
		"10-bit-alpha.heic": pixels.U16, "10-bit-alpha.avif": pixels.U16, "12-bit.tif": pixels.U16, "float-16.tif": pixels.F32, "float-64.tif": pixels.F32,
	} {
		image := decoded(t, files[name]).Image
		if image.Sample != want {
			t.Errorf("%s has sample type %d, want %d", name, image.Sample, want)
		}
		if pixels.HasAlpha(image) && testimage.At(image, 0, 0, 3) != 1 {
			t.Errorf("%s: the opaque corner has alpha %g", name, testimage.At(image, 0, 0, 3))
		}
	}
}

func TestPhonesMetadataIsKept(t *testing.T) {
	files := samples(t, "foreign")
	for _, name := range []string{"sideways.heic", "sideways.avif"} {
		if m := decoded(t, files[name]).Metadata; !bytes.Contains(m.EXIF, []byte("Phone maker")) || meta.OrientationOf(m) != meta.Upright {
			t.Errorf("%s has EXIF %q", name, m.EXIF)
		}
	}
	if m := decoded(t, files["p3-video-range.heic"]).Metadata; !bytes.Contains(m.ICC, []byte("Display P3")) {
		t.Errorf("the profile is %q", m.ICC)
	}
}

// greyPress returns a CMYK profile in which cyan prints black, and the other inks print nothing.
func greyPress() []byte {
	var ramp []byte
	for i := range 256 {
		ramp = append(ramp, byte(i))
	}
	const one, zero, white, black = "\x00\x01\x00\x00", "\x00\x00\x00\x00", "\xff\x80\x80", "\x00\x80\x80"
	matrix := strings.Repeat(one+zero+zero+zero, 2) + one
	table := slices.Concat([]byte("mft1"+zero+"\x04\x03\x02\x00"+matrix), bytes.Repeat(ramp, 4),
		[]byte(strings.Repeat(white, 8)+strings.Repeat(black, 8)), bytes.Repeat(ramp, 3))
	profile := make([]byte, 128)
	copy(profile[8:], "\x02\x10\x00\x00prtrCMYKLab ")
	copy(profile[36:], "acsp")
	profile = binary.BigEndian.AppendUint32(append(profile, "\x00\x00\x00\x01A2B0\x00\x00\x00\x90"...), uint32(len(table)))
	binary.BigEndian.PutUint32(profile, uint32(len(profile)+len(table)))
	return append(profile, table...)
}

func TestCMYKGoesThroughItsProfile(t *testing.T) {
	b := ifd.NewBuilder(binary.LittleEndian)
	b.AppendLeading([]ifd.Field{
		b.Shorts(ifd.ImageWidth, 2), b.Shorts(ifd.ImageLength, 1), b.Shorts(ifd.BitsPerSample, 8), b.Shorts(ifd.SamplesPerPixel, 5),
		b.Shorts(ifd.Photometric, 5), {Tag: ifd.ICCProfile, Type: ifd.Undefined, Value: greyPress()},
	}, []int64{0}, []int64{10})
	file := decoded(t, append(b.Data, 255, 0, 0, 0, 200, 0, 255, 0, 0, 100))
	testimage.Compare(t, file.Image, &pixels.Image{Pix: []byte{0, 0, 0, 200, 255, 255, 255, 100}, Width: 2, Height: 1, Channels: 4}, 2)
	if wantWarnings(t, file.Warnings, "through its profile"); file.Metadata.ICC != nil {
		t.Error("the RGB image has the CMYK profile")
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
		_, err := readPipe(strings.NewReader(content))
		wantError(t, err, words)
	}
}

func TestReadFromPipe(t *testing.T) {
	data := samples(t, "foreign")["lzw-strips.tif"]
	piped, err := readPipe(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	testimage.Compare(t, decoded(t, piped).Image, decoded(t, data).Image, 0)
}
