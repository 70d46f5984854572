// Package testkit gives tests the runtime and the sample photos that `make test` puts in build/.
package testkit

import (
	"bytes"
	"image"
	"image/jpeg"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/disintegration/imaging"

	"flowrestore/internal/network"
	"flowrestore/internal/network/onnx"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

// Built returns the path of something in build/.
func Built(name string) string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(file), "..", "..", "..", "build", name)
}

func init() {
	onnx.Self = func() (string, error) { return Built("lib/libflowrestore.so"), nil }
}

// Models returns the built-in networks, on the CPU.
func Models(t testing.TB) *network.Store {
	t.Helper()
	models, err := network.Open("", onnx.CPU, 2)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(models.Close)
	return models
}

// Photo returns the part r of a sample photo (astronaut, chelsea or coffee), or all if r is empty.
func Photo(t testing.TB, name string, r image.Rectangle) *pixels.Image {
	t.Helper()
	file, err := imaging.Open(Built("samples/" + name + ".png"))
	if err != nil {
		t.Fatalf("%v; `make test` prepares the samples", err)
	}
	if r.Empty() {
		return fromGo(file)
	}
	return fromGo(imaging.Crop(file, r))
}

func fromGo(m image.Image) *pixels.Image {
	rgba := imaging.Clone(m)
	return Paint(rgba.Rect.Dx(), rgba.Rect.Dy(), 3, pixels.U8, func(x, y, c int) float32 { return float32(rgba.Pix[rgba.PixOffset(x, y)+c]) / 255 })
}

// Saved returns an RGB image once Go's own codec has made a JPEG of it, and the tables that were used.
func Saved(t testing.TB, m *pixels.Image, quality int) (*pixels.Image, *jfif.Quantisation) {
	t.Helper()
	rgba := Paint(m.Width, m.Height, 4, pixels.U8, func(x, y, c int) float32 {
		if c == 3 {
			return 1
		}
		return At(m, x, y, c)
	})
	var file bytes.Buffer
	if err := jpeg.Encode(&file, &image.RGBA{Pix: rgba.Pix, Stride: 4 * m.Width, Rect: pixels.Bounds(m)}, &jpeg.Options{Quality: quality}); err != nil {
		t.Fatal(err)
	}
	saved, err := jpeg.Decode(&file)
	if err != nil {
		t.Fatal(err)
	}
	return fromGo(saved), &jfif.Quantisation{Tables: jfif.StandardTables(quality), Subsampling: image.Pt(2, 2)}
}

// Convert returns a packed copy with the given sample type.
func Convert(m *pixels.Image, sample pixels.Sample) *pixels.Image {
	out := pixels.New(m.Width, m.Height, m.Channels, sample)
	pixels.Copy(out, m, 0, 0)
	return out
}

// Paint makes an image from a function of position and channel.
func Paint(width, height, channels int, sample pixels.Sample, value func(x, y, c int) float32) *pixels.Image {
	m := pixels.New(width, height, channels, sample)
	line := make([]float32, width*channels)
	for y := range height {
		for i := range line {
			line[i] = value(i/channels, y, i%channels)
		}
		pixels.Store(m, 0, y, line)
	}
	return m
}

// At returns one sample, from 0 to 1.
func At(m *pixels.Image, x, y, c int) float32 {
	pixel := make([]float32, m.Channels)
	pixels.Load(pixel, m, x, y)
	return pixel[c]
}

// Random returns planes of uniform values from -1 to 1.
func Random(rng *rand.Rand, r image.Rectangle, channels int) *raster.Planes {
	p := raster.New(r, channels, 1)
	for i := range p.Pix {
		p.Pix[i] = 2*rng.Float32() - 1
	}
	return p
}

// Dot returns the inner product of two planes of one shape.
func Dot(a, b *raster.Planes) (sum float64) {
	for i, v := range a.Pix {
		sum += float64(v) * float64(b.Pix[i])
	}
	return sum
}

// Farthest returns the largest difference between two planes of one shape.
func Farthest(a, b *raster.Planes) (most float32) {
	for i, v := range a.Pix {
		most = max(most, v-b.Pix[i], b.Pix[i]-v)
	}
	return most
}
