package pixels

import (
	"image"

	"flowrestore/internal/picture/raster"
)

// Patch is restored pixels on their way into an image.
type Patch struct {
	Colour *raster.Planes // grey or RGB; grey may go into an RGB image
	Alpha  *raster.Planes // nil keeps the image's
	Where  *raster.Planes // 0 keeps a pixel as it is; nil means every pixel that is not transparent
}

// Write puts the part r of a patch into dst, whose first pixel is at origin.
func Write(dst *Image, origin image.Point, p Patch, r image.Rectangle, linear bool) {
	n, left := dst.Channels, r.Min.X-p.Colour.Rect.Min.X
	rows := raster.Planes{Rect: r, Pix: p.Colour.Pix, Threads: p.Colour.Threads}
	rows.EachY(func(y int) {
		if p.Where == nil && isPlain(dst, linear) {
			for c := range n {
				writePlain(Row(dst, y-origin.Y)[(r.Min.X-origin.X)*n+c:], n, p.Colour.Row(c%p.Colour.Channels, y)[left:][:r.Dx()])
			}
			return
		}
		line := make([]float32, r.Dx()*n)
		Load(line, dst, r.Min.X-origin.X, y-origin.Y)
		colours, alpha := make([][]float32, Colours(dst)), HasAlpha(dst)
		for c := range colours {
			colours[c] = p.Colour.Row(c%p.Colour.Channels, y)[left:]
		}
		for i := range r.Dx() {
			pixel := line[i*n:][:n]
			if p.Where != nil && p.Where.At(0, r.Min.X+i, y) == 0 {
				continue
			}
			if p.Alpha != nil {
				pixel[n-1] = p.Alpha.At(0, r.Min.X+i, y)
			} else if p.Where == nil && alpha && pixel[n-1] == 0 {
				continue
			}
			for c, row := range colours {
				pixel[c] = decode(row[i], linear)
			}
		}
		Store(dst, r.Min.X-origin.X, y-origin.Y, line)
	})
}
