package imagefile

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"testing"

	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
	"flowrestore/cmd/flowrestore/internal/imagefile/testimage"
	"flowrestore/internal/picture/pixels"
)

// padded returns the same pixels with a gap after each row.
func padded(m *pixels.Image) *pixels.Image {
	wide := *m
	wide.Stride = m.Width*pixels.PixelBytes(m) + 8
	wide.Pix = make([]byte, wide.Stride*m.Height-8)
	for y := range m.Height {
		copy(pixels.Row(&wide, y), pixels.Row(m, y))
	}
	return &wide
}

func TestLosslessFormatsKeepEveryPixel(t *testing.T) {
	held := map[Format][]pixels.Sample{PNG: {pixels.U8, pixels.U16}, TIFF: {pixels.U8, pixels.U16, pixels.F32}}
	for format, sampleTypes := range held {
		for _, sample := range sampleTypes {
			for channels := 1; channels <= 4; channels++ {
				for _, size := range []image.Point{{1, 1}, {37, 19}} {
					t.Run(fmt.Sprint(format, sample, channels, size), func(t *testing.T) {
						want := testimage.Photo(size.X, size.Y, channels, sample)
						file, warnings := roundTrip(t, padded(want), Metadata{}, format)
						wantWarnings(t, append(warnings, file.Warnings...))
						testimage.Compare(t, file.Image, want, 0)
						if file.Image.Sample != sample {
							t.Errorf("sample type is %d", file.Image.Sample)
						}
					})
				}
			}
		}
	}
}

func TestQuality(t *testing.T) {
	photo := testimage.Photo(64, 48, 3, pixels.U8)
	for _, format := range []Format{JPEG, WebP, AVIF} {
		var low bytes.Buffer
		_, err := Encode(t.Context(), &low, photo, Metadata{}, WriteOptions{Format: format, Quality: 30})
		usual, _ := encoded(t, photo, Metadata{}, format)
		if err != nil || low.Len() >= len(usual) {
			t.Errorf("%s: %d bytes at quality 30 and %d by default; error %v", format, low.Len(), len(usual), err)
		}
		testimage.Compare(t, decoded(t, usual).Image, photo, 12)
	}
	var best bytes.Buffer
	photo = testimage.Photo(64, 48, 4, pixels.U8)
	if _, err := Encode(t.Context(), &best, photo, Metadata{}, WriteOptions{Format: WebP, Quality: 100}); err != nil {
		t.Fatal(err)
	}
	testimage.Compare(t, decoded(t, best.Bytes()).Image, photo, 0)
}

func TestWebPAndAVIFKeepTransparency(t *testing.T) {
	photo := testimage.Photo(37, 19, 4, pixels.U8)
	for _, format := range []Format{WebP, AVIF} {
		file, warnings := roundTrip(t, photo, fullMetadata(binary.BigEndian), format)
		wantWarnings(t, warnings)
		testimage.Compare(t, file.Image, photo, 8)
	}
}

func TestLosslessFormatsAreCompressed(t *testing.T) {
	for _, format := range []Format{PNG, TIFF} {
		for _, sample := range []pixels.Sample{pixels.U8, pixels.U16} {
			photo := testimage.Photo(300, 200, 3, sample)
			if data, _ := encoded(t, photo, Metadata{}, format); len(data) > len(photo.Pix)*9/10 {
				t.Errorf("%s: %d bytes became %d", format, len(photo.Pix), len(data))
			}
		}
	}
}

func BenchmarkFormats(b *testing.B) {
	photo := testimage.Photo(3000, 2000, 3, pixels.U8)
	for _, format := range writable {
		var data []byte
		b.Run("write "+string(format), func(b *testing.B) {
			for b.Loop() {
				data, _ = encoded(b, photo, Metadata{}, format)
			}
		})
		b.Run("read "+string(format), func(b *testing.B) {
			for b.Loop() {
				decoded(b, data)
			}
		})
	}
}

func floats(values ...float32) *pixels.Image {
	image := pixels.New(len(values), 1, 1, pixels.F32)
	copy(codec.View[float32](image.Pix), values)
	return image
}

func TestFloatsOutsideBlackAndWhite(t *testing.T) {
	file, _ := roundTrip(t, floats(-1, 0.25, 7), Metadata{}, TIFF)
	testimage.Compare(t, file.Image, floats(-1, 0.25, 7), 0)
	for format, tolerance := range map[Format]float64{PNG: 0.002, JPEG: 4} {
		file, warnings := roundTrip(t, floats(-1, 0.25, 7, float32(math.NaN()), float32(math.Inf(1))), Metadata{}, format)
		wantWarnings(t, warnings, "floating point")
		testimage.Compare(t, file.Image, floats(0, 0.25, 1, 0, 1), tolerance)
	}
}

func TestJPEGLaysTransparencyOverWhite(t *testing.T) {
	file, warnings := roundTrip(t, pixels.New(3, 3, 2, pixels.U16), Metadata{}, JPEG)
	wantWarnings(t, warnings, "transparency", "16 bits")
	if file.Image.Channels != 1 || file.Image.Pix[0] != 255 {
		t.Errorf("image is %+v, want white", file.Image)
	}
}

func TestRefusedWritesLeaveNothing(t *testing.T) {
	small := testimage.Photo(4, 4, 3, pixels.U8)
	for words, c := range map[string]struct {
		name    string
		image   *pixels.Image
		quality int
	}{
		"use png, jpg, tif": {"a.heic", small, 0},
		"WebP's limit":      {"a.webp", pixels.New(1, 16384, 1, pixels.U8), 0},
		"quality is 101":    {"a.jpg", small, 101},
		"JPEG's limit":      {"a.jpg", pixels.New(70000, 1, 1, pixels.U8), 0},
		"at least 1x1":      {"a.png", pixels.New(0, 0, 1, pixels.U8), 0},
		"is missing":        {"a.png", nil, 0},
		"has 0 bytes":       {"a.png", &pixels.Image{Width: 2, Height: 2, Channels: 1}, 0},
		"folder is missing": {"nowhere/a.png", small, 0},
	} {
		folder := t.TempDir()
		_, err := Write(t.Context(), filepath.Join(folder, c.name), c.image, Metadata{}, WriteOptions{Quality: c.quality})
		wantError(t, err, words)
		if left, _ := os.ReadDir(folder); len(left) > 0 {
			t.Errorf("%s: left %v", words, left)
		}
	}
}

func TestWriteErrorsCanBeToldApart(t *testing.T) {
	path, image := filepath.Join(t.TempDir(), "a.png"), testimage.Photo(4, 4, 1, pixels.U8)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, c := range []struct {
		ctx  context.Context
		want error
	}{{cancelled, context.Canceled}, {t.Context(), nil}, {t.Context(), fs.ErrExist}} {
		if _, err := Write(c.ctx, path, image, Metadata{}, WriteOptions{}); !errors.Is(err, c.want) {
			t.Errorf("error is %v, want %v", err, c.want)
		}
	}
}
