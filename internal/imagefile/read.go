package imagefile

import (
	"bytes"
	"fmt"
	"image"
	"image/draw"
	"image/png"
	"os"

	"flowrestore/internal/jfif"
	"flowrestore/internal/pixels"
)

// Metadata is what carries over from an input to its output.
type Metadata struct{}

// Scaled returns the metadata of the image upscaled by factor.
func (m Metadata) Scaled(factor float64) Metadata { return m }

// Linear reports whether the pixels are proportional to light.
func (m Metadata) Linear() bool { return false }

// File is an image as read.
type File struct {
	Image        *pixels.Image
	Format       Format
	Quantisation *jfif.Quantisation
	Metadata     Metadata
	Warnings     []string
}

// Read reads the image at path. Errors name the path.
func Read(path string) (*File, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	decoded, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, err)
	}
	rgba := image.NewNRGBA(decoded.Bounds())
	draw.Draw(rgba, rgba.Rect, decoded, image.Point{}, draw.Src)
	channels := 4
	if _, grey := decoded.(*image.Gray); grey {
		channels = 1
	} else if rgba.Opaque() {
		channels = 3
	}
	m := pixels.New(rgba.Rect.Dx(), rgba.Rect.Dy(), channels, pixels.U8)
	for i := range m.Width * m.Height {
		copy(m.Pix[i*channels:][:channels], rgba.Pix[4*i:])
	}
	return &File{Image: m, Format: PNG}, nil
}
