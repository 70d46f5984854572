package task

import (
	"context"
	"fmt"
	"image"

	"flowrestore/core"
	"flowrestore/internal/estimate"
	"flowrestore/internal/network/conditioning"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
	"flowrestore/operators"
)

var dejpegRow = row{Task: Task{Name: "dejpeg", Label: "Remove JPEG Artifacts", Help: "Remove the blocks and ringing of JPEG compression.",
	Params: []Param{
		{Name: "quality", Label: "Quality", Help: "The JPEG quality that the photo was saved at.",
			Type: IntegerParam, Min: 1, Max: 100, Default: 50, Optional: true, Estimated: true},
		strengthParam,
	},
}, prepare: prepareDejpeg, degrade: degradeDejpeg}

func prepareDejpeg(_ context.Context, j *step) (plan, error) {
	q := quantisationOf(j)
	if q == nil {
		return leftAlone("it shows no sign of JPEG; if it has JPEG artifacts, give quality").noting(figures{"quality": 100}), nil
	}
	var measured figures
	if !j.has("quality") {
		measured = qualityOf(q)
	}
	damage := conditioning.Compression{Step: lowStep(&q.Tables[0])}
	sigma := conditioning.Sigma(damage)
	solver, calls := j.directSolver(core.Direct{Damage: damage, Spread: 0.2}, agreeing(j.tuning().Dejpeg, sigma))
	did := fmt.Sprintf("removed the artifacts of JPEG quality %d", estimate.Quality(&q.Tables[0]))
	// The network finds the blocks best where they lie on its own grid, so a cropped photo is moved there.
	shift, moved := image.Pt(raster.Mod(-q.Origin.X, 8), raster.Mod(-q.Origin.Y, 8)), *q
	moved.Origin = q.Origin.Add(shift)
	return plan{did: did, figures: measured, calls: calls, halo: j.reachFor(sigma), solve: func(ctx context.Context, d core.Denoiser, window image.Rectangle) (pixels.Patch, error) {
		y := j.source.Read(window)
		y.Rect = window.Add(shift)
		x, err := solver.Solve(ctx, d, operators.NewJPEG(y, &moved))
		if err == nil {
			x.Rect = window
		}
		return pixels.Patch{Colour: x}, err
	}}, nil
}

// quantisationOf prefers the file's own tables, unless the pixels show an earlier, coarser save.
func quantisationOf(j *step) *jfif.Quantisation {
	if j.has("quality") {
		return estimate.JPEGOf(j.source, int(j.number("quality")))
	}
	const coarser = 2
	seen := j.seenJPEG()
	if j.jpeg == nil || seen != nil && lowStep(&seen.Tables[0]) > coarser*lowStep(&j.jpeg.Tables[0]) {
		return seen
	}
	return j.jpeg
}

func qualityOf(q *jfif.Quantisation) figures {
	if q == nil {
		return nil
	}
	return figures{"quality": float64(estimate.Quality(&q.Tables[0]))}
}

// compressionOf returns the sigma of a table's error.
func compressionOf(table *jfif.Table) float64 {
	return conditioning.Sigma(conditioning.Compression{Step: lowStep(table)})
}

// lowStep is the mean step of the sixteen lowest frequencies, where most of a photo lies.
func lowStep(table *jfif.Table) (mean float64) {
	for i := range 16 {
		mean += float64(table[i/4*8+i%4]) / 16
	}
	return mean
}

func degradeDejpeg(j *step, x *raster.Planes) (*raster.Planes, error) {
	if !j.has("quality") {
		return nil, badArgument("say how hard to compress: give quality")
	}
	return operators.Compress(x, &jfif.Quantisation{Tables: jfif.StandardTables(int(j.number("quality"))), Subsampling: image.Pt(2, 2)}), nil
}
