package imagefile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"runtime"
	"slices"
	"strings"
	"testing"

	"flowrestore/cmd/flowrestore/internal/imagefile/ifd"
	"flowrestore/cmd/flowrestore/internal/imagefile/testimage"
	"flowrestore/internal/picture/pixels"
)

// A file may lose a trailer and still be whole; it must never pass for a different image.
func TestFilesCutShortAreRefused(t *testing.T) {
	for name, data := range samples(t, "foreign") {
		if isExpectation(name) {
			continue
		}
		t.Run(name, func(t *testing.T) {
			whole := decoded(t, data)
			for size := 0; size < len(data); size += 29 {
				if file, err := decodeBytes(data[:size]); err == nil && !strings.Contains(fmt.Sprint(file.Warnings), "cut short") {
					testimage.Compare(t, file.Image, whole.Image, 0)
				}
			}
		})
	}
}

func TestSpoiltTIFFStripsAreRefused(t *testing.T) {
	data := samples(t, "foreign")["lzw-strips.tif"]
	copy(data[100:], bytes.Repeat([]byte{0xff}, 50))
	_, err := decodeBytes(data)
	wantError(t, err, "damaged")
}

func TestPNGChecksums(t *testing.T) {
	data, _ := encoded(t, testimage.Photo(8, 8, 3, pixels.U8), Metadata{XMP: []byte("<x/>")}, PNG)
	spoil := func(chunk string) []byte {
		spoilt := bytes.Clone(data)
		spoilt[bytes.Index(data, []byte(chunk))+6] ^= 1
		return spoilt
	}
	for _, chunk := range []string{"IHDR", "IDAT"} {
		_, err := decodeBytes(spoil(chunk))
		wantError(t, err, "checksum")
	}
	wantWarnings(t, decoded(t, spoil("iTXt")).Warnings, "iTXt")
}

// claiming returns small files whose headers say that they are side pixels square, where the format can.
func claiming(t *testing.T, side int) map[string][]byte {
	files, big, little := samples(t, "foreign"), binary.BigEndian, binary.LittleEndian
	patch := func(name, after string, skip int, value []byte) []byte {
		data := bytes.Clone(files[name])
		copy(data[bytes.Index(data, []byte(after))+len(after)+skip:], slices.Repeat(value, 2))
		return data
	}
	png := patch("interlaced.png", "IHDR", 0, big.AppendUint32(nil, uint32(side)))
	big.PutUint32(png[29:], crc32.ChecksumIEEE(png[12:29]))
	claims := map[string][]byte{
		"PNG":              png,
		"JPEG":             patch("sampled-2x2.jpg", "\xff\xc0", 3, big.AppendUint16(nil, uint16(side))),
		"progressive JPEG": patch("progressive.jpg", "\xff\xc2", 3, big.AppendUint16(nil, uint16(side))),
		"BMP":              patch("24-bit.bmp", "BM", 16, little.AppendUint32(nil, uint32(side))),
		"run-length BMP":   patch("runs.bmp", "BM", 16, little.AppendUint32(nil, uint32(side))),
	}
	if side < 1<<14 {
		claims["WebP"] = patch("lossy.webp", "\x9d\x01\x2a", 0, little.AppendUint16(nil, uint16(side)))
		claims["lossless WebP"] = bytes.Clone(files["lossless.webp"])
		little.PutUint32(claims["lossless WebP"][21:], uint32(side-1)<<14|uint32(side-1))
		claims["GIF"] = patch("still.gif", ",\x00\x00\x00\x00", 0, little.AppendUint16(nil, uint16(side)))
		claims["AVIF"] = patch("sideways.avif", "ispe", 4, big.AppendUint32(nil, uint32(side)))
	}
	for name, compression := range map[string]int{"TIFF": 1, "LZW TIFF": 5, "JPEG TIFF": 7, "deflate TIFF": 8, "fax TIFF": 4} {
		b := ifd.NewBuilder(little)
		b.AppendFirst([]ifd.Field{
			b.Longs(ifd.ImageWidth, side), b.Longs(ifd.ImageLength, side), b.Shorts(ifd.BitsPerSample, 8),
			b.Shorts(ifd.Compression, compression), b.Longs(ifd.StripOffsets, 8), b.Longs(ifd.StripByteCounts, 1<<31-1),
		})
		claims[name] = b.Data
	}
	return claims
}

func allocatedBy(work func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestHugeClaimsAreRefusedBeforeAllocating(t *testing.T) {
	for side, words := range map[int]string{60000: "the limit is", 16000: "too short"} {
		for name, data := range claiming(t, side) {
			t.Run(name, func(t *testing.T) {
				var err error
				if allocated := allocatedBy(func() { _, err = decodeBytes(data) }); allocated > 1<<20 {
					t.Errorf("allocated %d bytes", allocated)
				}
				wantError(t, err, words)
			})
		}
	}
}

func TestReadingHoldsTheImageOnce(t *testing.T) {
	image := testimage.Photo(1000, 1000, 3, pixels.U8)
	for _, format := range []Format{PNG, JPEG, TIFF} {
		data, _ := encoded(t, image, Metadata{}, format)
		if allocated := allocatedBy(func() { decoded(t, data) }); allocated > uint64(len(image.Pix))*3/2 {
			t.Errorf("%s: allocated %d bytes for an image of %d", format, allocated, len(image.Pix))
		}
	}
}
