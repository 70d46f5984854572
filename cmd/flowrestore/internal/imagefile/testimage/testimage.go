// Package testimage makes and compares images for the tests of imagefile and its packages.
package testimage

import (
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
	"flowrestore/cmd/flowrestore/internal/imagefile/native"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/testkit"
)

// A test's program is not in build/bin, so it must be told where the libraries are.
func init() { _ = os.Setenv(native.FolderVariable, testkit.Built("lib/flowrestore/codecs")) }

// Photo returns an image that compresses as a photo does: smooth shapes under a little noise.
// It is the same on every call.
func Photo(width, height, channels int, sample pixels.Sample) *pixels.Image {
	image, random := pixels.New(width, height, channels, sample), rand.New(rand.NewPCG(1, 2))
	for i := range width * height * channels {
		x, y, c := float64(i/channels%width), float64(i/channels/width), float64(i%channels)
		value := 0.5 + 0.4*math.Sin(x/23+c)*math.Cos(y/17-c) + 0.01*(random.Float64()-random.Float64())
		switch sample {
		case pixels.U8:
			image.Pix[i] = byte(value * 0xff)
		case pixels.U16:
			codec.View[uint16](image.Pix)[i] = uint16(value * 0xffff)
		default:
			codec.View[float32](image.Pix)[i] = float32(value)
		}
	}
	return image
}

// At returns a sample, with white as 1.
func At(image *pixels.Image, x, y, channel int) float64 {
	row, i := pixels.Row(image, y), x*image.Channels+channel
	switch image.Sample {
	case pixels.U8:
		return float64(row[i]) / 0xff
	case pixels.U16:
		return float64(codec.View[uint16](row)[i]) / 0xffff
	}
	return float64(codec.View[float32](row)[i])
}

// Compare fails the test if the shapes differ, or a sample by more than tolerance, in 255ths of white.
func Compare(t testing.TB, got, want *pixels.Image, tolerance float64) {
	t.Helper()
	if got.Width != want.Width || got.Height != want.Height || got.Channels != want.Channels {
		t.Fatalf("image is %dx%dx%d, want %dx%dx%d", got.Width, got.Height, got.Channels, want.Width, want.Height, want.Channels)
	}
	for i := range got.Width * got.Height * got.Channels {
		x, y, c := i/got.Channels%got.Width, i/got.Channels/got.Width, i%got.Channels
		if a, b := 255*At(got, x, y, c), 255*At(want, x, y, c); !(math.Abs(a-b) <= tolerance+1e-9) {
			t.Fatalf("channel %d at (%d, %d) is %.3f, want %.3f", c, x, y, a, b)
		}
	}
}
