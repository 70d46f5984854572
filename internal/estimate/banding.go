package estimate

import (
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"flowrestore/internal/numeric/rank"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

const (
	bandStrips, widestStrip, narrowestStrip = 4, 96, 24 // samples across the lines, and their pixels
	firstLook, fewestLines                  = 160, 64
	faintestBanding                         = 0.7 / jfif.Levels
	quartileToSigma                         = 1.4826 // of a Gaussian's absolute value
)

// BandingOf finds the offsets that a sensor has added to whole rows, and to whole columns.
func BandingOf(source *pixels.Source) pixels.Banding {
	size := source.Bounds().Size()
	luma := func(r image.Rectangle) *raster.Planes { return jfif.Luma(source.Read(r)) }
	return pixels.Banding{
		Rows: offsetsOf(luma, size),
		Columns: offsetsOf(func(r image.Rectangle) *raster.Planes {
			return luma(image.Rect(r.Min.Y, r.Min.X, r.Max.Y, r.Max.X)).Transposed()
		}, image.Pt(size.Y, size.X)),
	}
}

// offsetsOf returns nil unless the rows are banded. A look at a few settles that for most photos.
func offsetsOf(luma func(image.Rectangle) *raster.Planes, size image.Point) []float32 {
	if size.Y < fewestLines || size.X < bandStrips*narrowestStrip {
		return nil
	}
	top := max(size.Y-firstLook, 0) / 2
	if !stepsIn(luma, image.Rect(0, top, size.X, min(top+firstLook, size.Y))).areBanding() {
		return nil
	}
	if all := stepsIn(luma, image.Rectangle{Max: size}); all.areBanding() {
		return all.offsets()
	}
	return nil
}

// rowSteps are the usual change from each row to the next.
type rowSteps struct {
	strips [bandStrips][]float64 // in parts that lie far apart
	all    []float64
	noise  float64 // how far single pixels stray from that
}

func stepsIn(luma func(image.Rectangle) *raster.Planes, r image.Rectangle) (s rowSteps) {
	width := min(r.Dx()/bandStrips, widestStrip)
	var strays []float64
	for i := range s.strips {
		left := i * (r.Dx() - width) / (bandStrips - 1)
		strip, changes := luma(image.Rect(left, r.Min.Y, left+width, r.Max.Y)), make([]float64, width)
		for y := r.Min.Y + 1; y < r.Max.Y; y++ {
			for x, v := range strip.Row(0, y) {
				changes[x] = float64(v - strip.Row(0, y-1)[x])
			}
			slices.Sort(changes)
			s.strips[i] = append(s.strips[i], stat.Mean(changes[width/4:3*width/4], nil))
			strays = append(strays, (changes[3*width/4]-changes[width/4])/2*quartileToSigma)
		}
	}
	for y := range r.Dy() - 1 {
		row := []float64{s.strips[0][y], s.strips[1][y], s.strips[2][y], s.strips[3][y]}
		s.all = append(s.all, (bandStrips*stat.Mean(row, nil)-slices.Min(row)-slices.Max(row))/(bandStrips-2))
	}
	s.noise = rank.Quantile(strays, 0.5)
	return s
}

func spreadOf(values []float64) float64 {
	sizes := make([]float64, len(values))
	for i, v := range values {
		sizes[i] = math.Abs(v)
	}
	return quartileToSigma * rank.Quantile(sizes, 0.5)
}

// disagreement is how far one strip's steps lie from the others'.
func (s rowSteps) disagreement() (most float64) {
	gaps := make([]float64, len(s.all))
	for _, strip := range s.strips {
		for y, step := range strip {
			gaps[y] = step - s.all[y]
		}
		most = max(most, spreadOf(gaps))
	}
	return most
}

// areBanding tells a sensor from blinds, bricks and print. Its offsets are in most rows, the same from edge to
// edge, and not much stronger than its other noise; and each is independent of the last, so that a step tends to be half undone by the next.
func (s rowSteps) areBanding() bool {
	spread := spreadOf(s.all)
	if spread < math.Sqrt2*faintestBanding || spread > 2.5*s.noise || s.disagreement() > 0.6*spread || stat.StdDev(s.all, nil) > 1.5*spread {
		return false
	}
	after := func(rows int) float64 { return stat.Correlation(s.all[rows:], s.all[:len(s.all)-rows], nil) }
	const longestPeriod, byChance = 24, 0.33
	for rows := 2; rows <= longestPeriod; rows++ {
		if math.Abs(after(rows)) > byChance {
			return false
		}
	}
	return after(1) < -0.3
}

// offsets returns the likeliest ones. The scene has steps too, so what changes slowly from row to row is left to it.
func (s rowSteps) offsets() []float32 {
	const sceneEdge = 3.5 // spreads: a larger step is a line in the scene
	spread, rows := spreadOf(s.all), len(s.all)+1
	doubt := 0.01 + 2*math.Pow(s.disagreement()/spread, 2)/bandStrips
	system, known := mat.NewTridiag(rows, nil, nil, nil), mat.NewVecDense(rows, nil)
	for y := range rows {
		system.SetBand(y, y, doubt)
	}
	for y, step := range s.all {
		if math.Abs(step) < sceneEdge*spread {
			for _, end := range []struct{ at, other, sign int }{{y, y + 1, -1}, {y + 1, y, 1}} {
				system.SetBand(end.at, end.at, system.At(end.at, end.at)+1)
				system.SetBand(end.at, end.other, -1)
				known.SetVec(end.at, known.AtVec(end.at)+float64(end.sign)*step)
			}
		}
	}
	var solved mat.VecDense
	if system.SolveVecTo(&solved, false, known) != nil {
		return nil
	}
	offsets := make([]float32, rows)
	for y := range offsets {
		offsets[y] = float32(solved.AtVec(y))
	}
	return offsets
}
