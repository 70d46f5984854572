// Package sheet lays pictures side by side, each above its label.
package sheet

import (
	"image"
	"image/color"

	"github.com/disintegration/imaging"
	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"

	"flowrestore/internal/picture/pixels"
)

const gap, labelHeight, fontSize, narrowest = 4, 26, 15, 140

// Panel is a picture and its label.
type Panel struct {
	Label   string
	Picture image.Image
}

// Picture returns an 8-bit copy of an image, for looking at.
func Picture(m *pixels.Image) *image.NRGBA {
	out := imaging.New(m.Width, m.Height, color.Black)
	line := make([]float32, m.Width*m.Channels)
	rgba := make([]float32, 4*m.Width)
	for y := range m.Height {
		pixels.Load(line, m, 0, y)
		for x := range m.Width {
			p := line[x*m.Channels:][:m.Channels]
			last := pixels.Colours(m) - 1
			copy(rgba[4*x:], []float32{p[0], p[last/2], p[last], 1})
			if pixels.HasAlpha(m) {
				rgba[4*x+3] = p[last+1]
			}
		}
		pixels.Store(&pixels.Image{Pix: out.Pix, Width: m.Width, Height: m.Height, Channels: 4}, 0, y, rgba)
	}
	return out
}

// Draw lays out panels, `columns` to a row. Each is shown at the size of the last.
func Draw(panels []Panel, columns int) (*image.NRGBA, error) {
	parsed, err := opentype.Parse(goregular.TTF)
	if err != nil {
		return nil, err
	}
	face, err := opentype.NewFace(parsed, &opentype.FaceOptions{Size: fontSize, DPI: 72})
	if err != nil {
		return nil, err
	}
	size := panels[len(panels)-1].Picture.Bounds().Size()
	cell := image.Pt(max(size.X, narrowest)+gap, size.Y+labelHeight)
	columns = min(columns, len(panels))
	page := imaging.New(columns*cell.X+gap, (len(panels)+columns-1)/columns*cell.Y+gap, color.Gray{32})
	pen := font.Drawer{Src: image.White, Face: face}
	for i, panel := range panels {
		corner := image.Pt(gap+i%columns*cell.X, gap+i/columns*cell.Y)
		page = imaging.Overlay(page, imaging.Resize(panel.Picture, size.X, size.Y, imaging.Lanczos), corner, 1)
		pen.Dst, pen.Dot = page, fixed.P(corner.X+gap, corner.Y+size.Y+fontSize+gap-1)
		pen.DrawString(panel.Label)
	}
	return page, nil
}
