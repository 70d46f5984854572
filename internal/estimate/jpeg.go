package estimate

import (
	"image"
	"math"
	"slices"

	"flowrestore/internal/estimate/confidence"
	"flowrestore/internal/numeric/parallel"
	"flowrestore/internal/numeric/rank"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

const (
	jpegSide, jpegPatches = 64, 96
	gridPatches           = 24 // of those, for trying all 64 offsets
	// The true grid must have this many times the zero coefficients of a typical wrong one.
	gridContrast = 1.12
)

// JPEGOf works out how decoded pixels were compressed, wherever the photo has been cropped. If
// quality is not 0, the tables are libjpeg's for it. Otherwise it returns nil for a photo that
// shows no sign of having been a JPEG.
func JPEGOf(source *pixels.Source, quality int) *jfif.Quantisation {
	q, evidence := GuessJPEG(source, quality)
	if quality == 0 && q != nil && confidence.JPEGTables.Chance(evidence) < 0.5 {
		return nil
	}
	return q
}

// GuessJPEG is JPEGOf, but returns the tables that fit best however doubtful they are, with the evidence for them.
func GuessJPEG(source *pixels.Source, quality int) (*jfif.Quantisation, confidence.Evidence) {
	side := min(jpegSide, source.Image.Width, source.Image.Height)
	patches := survey(view{source, source.Bounds()}, side, 16, jpegPatches, func(patch *raster.Planes) (*raster.Planes, bool) {
		if patch.Channels == 3 {
			patch = patch.Transform(&jfif.ToYCbCr)
		}
		return patch, true
	})
	q := &jfif.Quantisation{Subsampling: image.Pt(2, 2)}
	var contrast float64
	q.Origin, contrast = findGrid(patches, source.Threads)
	found := contrast > gridContrast
	if !found && quality == 0 {
		return nil, nil
	}
	var evidence confidence.Evidence
	if quality > 0 {
		q.Tables = jfif.StandardTables(quality)
	} else {
		luma, fit := coefficients(patches, 0, q.Component(0), false), 0.0
		if q.Tables, fit = fitTables(luma, source.Threads); fit < leastEvidence {
			return nil, nil
		}
		evidence = requantised(luma, &q.Tables[0])
		evidence["fit"], evidence["grid"] = math.Log(fit), math.Log(contrast)
	}
	if source.Channels == 3 && found {
		findChroma(patches, q)
		if quality == 0 {
			refine(&q.Tables[1], fitSteps(chromaCoefficients(patches, q.Component(1), true), source.Threads))
			q.Tables[2] = q.Tables[1]
		}
	}
	return q, evidence
}

type block = [64]float32

// coefficients transforms channel c of every block that lies wholly in a patch and is not flat.
func coefficients(patches []*raster.Planes, c int, component jfif.Component, sharpen bool) []block {
	var blocks []block
	for _, patch := range patches {
		samples := component.Subsample(patch.Slice(c, c+1), true)
		if sharpen {
			samples = component.Sharpen(samples)
		}
		component.Coefficients(samples)
		for y := samples.Rect.Min.Y; y < samples.Rect.Max.Y; y += 8 {
			for x := samples.Rect.Min.X; x < samples.Rect.Max.X; x += 8 {
				covers := image.Rect(x*component.Cell.X, y*component.Cell.Y, (x+8)*component.Cell.X, (y+8)*component.Cell.Y)
				if !covers.Add(component.Origin).In(patch.Rect) {
					continue
				}
				var b block
				for i := range 8 {
					copy(b[8*i:][:8], samples.Row(0, y+i)[x-samples.Rect.Min.X:])
				}
				blocks = append(blocks, b)
			}
		}
	}
	return blocks
}

// fullness is the mean number of a block's AC coefficients that are not zero, up to rounding.
func fullness(blocks []block) float64 {
	count := 0
	for _, b := range blocks {
		for _, v := range b[1:] {
			if v > 1 || v < -1 {
				count++
			}
		}
	}
	return float64(count) / float64(max(len(blocks), 1))
}

// findGrid finds the offset at which blocks have the fewest coefficients, and how many times as many a typical
// offset has. If none stands out, both are zero.
func findGrid(patches []*raster.Planes, threads int) (origin image.Point, contrast float64) {
	var some []*raster.Planes
	for i := 0; i < len(patches); i += (len(patches) + gridPatches - 1) / gridPatches {
		some = append(some, patches[i])
	}
	scores, counts := make([]float64, 64), make([]int, 64)
	parallel.For(threads, len(scores), func(i int) {
		blocks := coefficients(some, 0, jfif.Component{Cell: image.Pt(1, 1), Origin: image.Pt(i%8, i/8), Luma: true}, false)
		scores[i], counts[i] = fullness(blocks), len(blocks)
	})
	emptiest := slices.Min(scores)
	best := slices.Index(scores, emptiest)
	contrast = rank.Quantile(scores, 0.5) / (emptiest + 1e-3)
	if slices.Contains(counts, 0) || contrast <= gridContrast {
		return image.Point{}, 0
	}
	return image.Pt(best%8, best/8), contrast
}

// findChroma sets q's subsampling, and moves its origin to the corner of a chroma block. Along an
// axis that is halved, chroma blocks start on every other luma block, and fit only there.
func findChroma(patches []*raster.Planes, q *jfif.Quantisation) {
	chromaFullness := func(component jfif.Component) float64 {
		return min(fullness(chromaCoefficients(patches, component, true)), fullness(chromaCoefficients(patches, component, false)))
	}
	luma := q.Origin
	q.Subsampling = image.Pt(1, 1)
	for _, axis := range []image.Point{{1, 0}, {0, 1}} {
		cell := axis.Add(image.Pt(1, 1))
		even := chromaFullness(jfif.Component{Cell: cell, Origin: luma})
		odd := chromaFullness(jfif.Component{Cell: cell, Origin: luma.Add(axis.Mul(8))})
		if max(even, odd) >= gridContrast*min(even, odd) {
			if q.Subsampling = q.Subsampling.Add(axis); odd < even {
				q.Origin = q.Origin.Add(axis.Mul(8))
			}
		}
	}
}

func chromaCoefficients(patches []*raster.Planes, component jfif.Component, sharpen bool) []block {
	return append(coefficients(patches, 1, component, sharpen), coefficients(patches, 2, component, sharpen)...)
}
