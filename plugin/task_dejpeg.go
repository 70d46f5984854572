package plugin

import (
	"context"
	"image"
	"math"

	"flowrestore/core"
	"flowrestore/internal/estimate"
	"flowrestore/internal/jfif"
	"flowrestore/internal/pixels"
	"flowrestore/internal/raster"
	"flowrestore/internal/tune"
	"flowrestore/operators"
)

func prepareDejpeg(_ context.Context, j *job) (plan, error) {
	q := j.jpeg
	if j.has("quality") {
		q = estimate.JPEGOf(j.source, int(j.number("quality")))
	} else if q == nil {
		q = estimate.JPEGOf(j.source, 0)
	}
	if q == nil {
		j.estimates["quality"] = 100
		return plan{}, nil
	}
	if !j.has("quality") {
		j.estimates["quality"] = float64(estimate.Quality(&q.Tables[0]))
	}
	sigma := compressionError(&q.Tables[0])
	solver, calls := j.solver(tuned(core.Fast{Steps: 4, From: 1.5 * sigma, To: sigma, Spread: 0.3, DetailSteps: 1, Fresh: 0.8, EndOnData: true}), usualPaper)
	return plan{calls: calls, halo: int(tune.F("halo", 48)), solve: func(ctx context.Context, d core.Denoiser, window image.Rectangle) (pixels.Patch, error) {
		x, err := solver.Solve(ctx, d, operators.NewJPEG(j.source.Read(window), q))
		return pixels.Patch{Colour: x}, err
	}}, nil
}

// compressionError is the sigma of the noise that a table's damage is most like. It grows more
// slowly than the steps do, since coarse steps mostly zero coefficients that were small anyway.
func compressionError(table *jfif.Table) float64 {
	var mean float64
	for i := range 16 {
		mean += float64(table[i/4*8+i%4]) / 16
	}
	return 9 * math.Pow(mean/20, tune.F("qpow", 0.6)) / jfif.Levels
}

func degradeDejpeg(j *job, x *raster.Planes) (*raster.Planes, error) {
	if !j.has("quality") {
		return nil, badArgument("say how hard to compress: give quality")
	}
	return operators.Compress(x, &jfif.Quantisation{Tables: jfif.StandardTables(int(j.number("quality"))), Subsampling: image.Pt(2, 2)}), nil
}
