package dust

import (
	"image"
	"slices"

	"flowrestore/internal/numeric/rank"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
	"flowrestore/internal/picture/tiling"
)

// A scanner's sharpening draws a dark halo around a light mark, and a light one around a dark. A fill
// would carry that inwards, and leave a blot.
const (
	widestHalo   = 4     // pixels
	faintestHalo = 0.025 // of the marks' contrast
	haloSamples  = 8     // tiles
)

var layout = tiling.Layout{Side: 704, Halo: 24, Multiple: 8}

// haloWidth measures the halo on all marks together, since any one may lie on an edge of the scene.
func haloWidth(source *pixels.Source, mask *pixels.Image) int {
	tiles := slices.DeleteFunc(layout.Tiles(source.Bounds()), func(tile image.Rectangle) bool { return !anyMarkIn(mask, tile) })
	var rings [widestHalo][]float32
	for i := 0; i < len(tiles); i += (len(tiles) + haloSamples - 1) / haloSamples {
		colour, _ := source.Raw(tiles[i])
		// JPEG smears a mark's colour, which would hide the halo.
		measureRings(&rings, jfif.Luma(colour).Clamp(), pixels.Grey(mask, tiles[i], source.Threads))
	}
	width := 0
	for _, shares := range rings[:widestHalo-1] {
		if len(shares) == 0 || rank.Quantile(shares, 0.5) > -faintestHalo {
			break
		}
		width++
	}
	return width + min(width, 1) // It fades out over one more.
}

// measureRings adds, for each distance from the marks, each pixel's contrast as a share of the nearest mark's.
func measureRings(rings *[widestHalo][]float32, luma, marks *raster.Planes) {
	const levels = 4
	within := []*raster.Planes{marks}
	for i := range widestHalo {
		within = append(within, within[i].Smooth(1, 1).Map(func(v float32) float32 { return min(v, 1) }))
	}
	// The scene is carried inwards a ring at a time. A wider mean would take in edges nearby, which pass for halos.
	scene := luma.Clone()
	for i := widestHalo; i > 0; i-- {
		known := within[i].Complement()
		sums, counts := scene.Clone().Multiply(known).Smooth(1, 1), known.Smooth(1, 1)
		for at, count := range counts.Pix {
			if within[i].Pix[at] == 1 && count > 0 {
				scene.Pix[at] = sums.Pix[at] / count
			}
		}
	}
	contrast := scene.Spread(within[0].Complement(), levels).Mix(-1, 1, luma)
	nearest := contrast.Spread(marks, levels)
	for i := range rings {
		for at, inside := range within[i+1].Pix {
			if mark := nearest.Pix[at]; inside != within[i].Pix[at] {
				rings[i] = append(rings[i], contrast.Pix[at]*mark/(mark*mark+1e-3))
			}
		}
	}
}

func anyMarkIn(mask *pixels.Image, r image.Rectangle) bool {
	for y := r.Min.Y; y < r.Max.Y; y++ {
		if slices.Max(pixels.Row(mask, y)[r.Min.X:r.Max.X]) > 0 {
			return true
		}
	}
	return false
}

// widened returns the mask with each mark grown, except over what is transparent.
func widened(source *pixels.Source, mask *pixels.Image, by int) *pixels.Image {
	if by == 0 {
		return mask
	}
	wider := pixels.New(mask.Width, mask.Height, 1, pixels.U8)
	for _, tile := range layout.Tiles(source.Bounds()) {
		window := tile.Inset(-by).Intersect(source.Bounds())
		if !anyMarkIn(mask, window) {
			continue
		}
		_, known := source.Raw(tile)
		near := pixels.Grey(mask, window, source.Threads).Smooth(slices.Repeat([]float32{1}, by+1)...).Window(tile)
		for y := tile.Min.Y; y < tile.Max.Y; y++ {
			row, shown := pixels.Row(wider, y)[tile.Min.X:], known.Row(0, y)
			for i, count := range near.Row(0, y) {
				if count > 0 && shown[i] == 1 {
					row[i] = 255
				}
			}
		}
	}
	return wider
}
