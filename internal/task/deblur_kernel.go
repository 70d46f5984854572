package task

import (
	"image"
	"slices"

	"flowrestore/internal/numeric/kernel"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

// kernelOf reads the picture of a kernel, whose centre is at size/2.
func kernelOf(m *Image) (*raster.Planes, error) {
	k := pixels.Grey(m, pixels.Bounds(m), 1)
	if pixels.HasAlpha(m) && slices.Max(k.Pix) <= 0 {
		if alpha := pixels.Alpha(m, k.Rect, 1); slices.Min(alpha.Pix) == 0 { // black ink on nothing
			k = alpha
		}
	}
	k.Rect = k.Rect.Sub(image.Pt(m.Width/2, m.Height/2))
	if k = kernel.Normalised(kernel.WithoutBackground(k)); k == nil {
		return nil, badArgument("kernel is empty: it must show the blur on a plain background")
	}
	return k, nil
}

// pictureOf draws a kernel for kernelOf. The black margin shows that it has no background.
func pictureOf(k *raster.Planes) *Image {
	const reach = largestKernel / 2
	k = k.Window(k.Rect.Inset(-2).Intersect(image.Rect(-reach, -reach, reach+1, reach+1)))
	k.Scale(1 / slices.Max(k.Pix))
	m := pixels.New(k.Rect.Dx(), k.Rect.Dy(), 1, pixels.U16)
	for y := range m.Height {
		pixels.Store(m, 0, y, k.Row(0, k.Rect.Min.Y+y))
	}
	return m
}
