package imagefile

import (
	"encoding/binary"
	"path/filepath"
	"testing"

	"flowrestore/cmd/flowrestore/internal/imagefile/testimage"
	"flowrestore/internal/picture/pixels"
)

// fuzzFormat checks that decoding never panics, and that whatever is read can be written and read again.
func fuzzFormat(f *testing.F, format Format) {
	for name, data := range samples(f, "foreign") {
		if lookUpExtension(filepath.Ext(name)) == format && !isExpectation(name) {
			f.Add(data)
		}
	}
	if _, err := ParseFormat(string(format)); err == nil {
		m := fullMetadata(binary.BigEndian)
		m.ICC, m.IPTC = testimage.Profile("RGB ", []byte("curv\x00\x00\x00\x00\x00\x00\x00\x00")), []byte("\x1c\x02\x78\x00\x00")
		data, _ := encoded(f, testimage.Photo(3, 2, 3, pixels.U8), m, format)
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := decodeBytes(data)
		if err != nil {
			return
		}
		file.Metadata.Linear()
		for _, to := range []Format{JPEG, TIFF} {
			roundTrip(t, pixels.New(1, 1, file.Image.Channels, file.Image.Sample), file.Metadata, to)
		}
	})
}

func FuzzPNG(f *testing.F)  { fuzzFormat(f, PNG) }
func FuzzJPEG(f *testing.F) { fuzzFormat(f, JPEG) }
func FuzzTIFF(f *testing.F) { fuzzFormat(f, TIFF) }
func FuzzWebP(f *testing.F) { fuzzFormat(f, WebP) }
func FuzzBMP(f *testing.F)  { fuzzFormat(f, BMP) }
func FuzzHEIC(f *testing.F) { fuzzFormat(f, HEIC) }
