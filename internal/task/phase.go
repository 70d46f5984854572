package task

import (
	"context"
	"image"
	"math"

	"flowrestore/core"
	"flowrestore/internal/fault"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
	"flowrestore/operators"
)

var phaseRow = row{Task: Task{Name: "phase", Label: "Phase Retrieval", Help: "Recover an image from its Fourier magnitudes.", Hidden: true},
	prepare: preparePhase, degrade: degradePhase, resize: phaseSize}

// Every pixel depends on every other, so the task cannot be tiled.
const largestPhaseSide = 2048

func phaseSize(_ settings, in Image) (image.Point, error) {
	size := pixels.Bounds(&in).Max
	if size.X%operators.Oversampling != 0 || size.Y%operators.Oversampling != 0 || pixels.HasAlpha(&in) {
		return size, badArgument("phase takes Fourier magnitudes, as degrade writes them: even sides and no alpha, "+
			"but the image is %dx%d with %d channels", size.X, size.Y, in.Channels)
	}
	if max(size.X, size.Y) > largestPhaseSide {
		return size, fault.New(fault.ErrLimit, "the magnitudes are %dx%d, but the limit is %d a side", size.X, size.Y, largestPhaseSide)
	}
	return size.Div(operators.Oversampling), nil
}

func preparePhase(_ context.Context, j *step) (plan, error) {
	solver, calls := j.solver(scheduled(j.tuning().Phase, 1), usualPaper)
	return plan{did: "recovered an image from its Fourier magnitudes", calls: calls, whole: true, solve: func(ctx context.Context, d core.Denoiser, _ image.Rectangle) (pixels.Patch, error) {
		stored := j.source.Read(j.source.Bounds())
		full := fullMagnitude(stored.Rect)
		magnitudes := centred(stored).Map(func(v float32) float32 { return full * (v + 1) * (v + 1) / 4 })
		x, err := solver.Solve(ctx, d, operators.NewPhase(ctx, magnitudes, j.seed()))
		return pixels.Patch{Colour: x}, err
	}}, nil
}

// degradePhase stores the magnitudes as a picture: zero frequency in the middle, and the square
// root of each over that of a white image, so that the faint ones keep some precision.
func degradePhase(_ *step, x *raster.Planes) (*raster.Planes, error) {
	if side := largestPhaseSide / operators.Oversampling; max(x.Rect.Dx(), x.Rect.Dy()) > side {
		return nil, fault.New(fault.ErrLimit, "the image is %dx%d, but the limit for phase is %d a side", x.Rect.Dx(), x.Rect.Dy(), side)
	}
	magnitudes := operators.Magnitudes(x)
	full := fullMagnitude(magnitudes.Rect)
	return centred(magnitudes).Map(func(v float32) float32 { return 2*float32(math.Sqrt(float64(v/full))) - 1 }), nil
}

// fullMagnitude is that of a white image at zero frequency.
func fullMagnitude(r image.Rectangle) float32 {
	return float32(2 * math.Sqrt(float64(raster.Area(r))) / (operators.Oversampling * operators.Oversampling))
}

// centred swaps the quadrants of a spectrum with even sides. It is its own inverse.
func centred(p *raster.Planes) *raster.Planes {
	out, half := p.Like(), p.Rect.Max.Div(2)
	out.EachRow(func(c, y int, row []float32) {
		source := p.Row(c, (y+half.Y)%p.Rect.Dy())
		copy(row, source[half.X:])
		copy(row[half.X:], source)
	})
	return out
}
