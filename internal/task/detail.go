package task

import (
	"context"
	"image"

	"flowrestore/core"
	"flowrestore/internal/fault"
	"flowrestore/internal/network"
	"flowrestore/internal/numeric/kernel"
	"flowrestore/internal/numeric/resample"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

var detailModelParam = Param{Name: "detail-model", Label: "Detail model", Type: TextParam, Optional: true, Advanced: true, Models: network.PictureModel,
	Help: "Someone else's ONNX model, as the detailed end of the slider: a file, or a name from the models folder."}

// Below this sigma, in the result's pixels, the picture is ours: that takes out their shifts of colour and brightness.
const ownSigma, ownReach = 4, 12

// detailModel returns the one that was asked for, or nil.
func (s settings) detailModel(ctx context.Context, models *network.Store) (*network.Foreign, error) {
	name := s.values[detailModelParam.Name]
	if name == "" {
		return nil, nil
	}
	theirs, err := models.Foreign(ctx, name)
	switch _, noMask := s.param("mask"); {
	case err != nil:
		return nil, err
	case theirs.Fills && noMask != nil:
		return nil, fault.New(fault.ErrModel, "model %s fills holes, so it is for inpaint and not for %s", name, s.task.Name)
	case !theirs.Fills && noMask == nil:
		return nil, fault.New(fault.ErrModel, "model %s takes no mask, so it cannot serve %s", name, s.task.Name)
	}
	return theirs, nil
}

// withDetailModel makes room in a plan for someone else's model.
func (j *step) withDetailModel(p plan, theirs *network.Foreign) plan {
	if theirs == nil || p.solve == nil {
		return p
	}
	p.did, p.halo, p.calls = p.did+", with the detail of "+j.values[detailModelParam.Name], p.halo+ownReach, p.calls+1
	if p.theirs == nil {
		// Their result is held at its own scale before it is resized.
		p.theirs, p.zoom = j.theirPicture, max(p.zoom, float64(theirs.Scale*j.image.Width)/float64(j.bounds.Dx())/2)
	}
	return p
}

// theirPicture has their model restore the photo, and resizes that to the result.
func (j *step) theirPicture(ctx context.Context, theirs *network.Foreign, ours *raster.Planes) (*raster.Planes, error) {
	sizes := resample.Sizes{From: j.source.Bounds().Max.Mul(theirs.Scale), To: j.bounds.Max}
	needed := sizes.Source(ours.Rect)
	x, err := theirs.Apply(ctx, j.source.Read(raster.Reduce(needed, theirs.Scale).Inset(-theirs.Halo).Intersect(j.source.Bounds())), nil)
	if err != nil {
		return nil, err
	}
	return withLowFrequencies(sizes.Window(x.Window(needed), ours.Rect), ours), nil
}

// withLowFrequencies gives theirs, which it reuses, the coarse scales of ours, and all that ours has beyond black and white.
func withLowFrequencies(theirs, ours *raster.Planes) *raster.Planes {
	gap := theirs.Mix(1, -1, ours.Clone().Clamp())
	return gap.Mix(1, -1, gap.Smooth(kernel.GaussianTaps(ownSigma, ownReach)...)).Mix(1, 1, ours)
}

// solveWith blends our faithful result with their model's, which by the paper traces the best curve between the two.
func (p plan) solveWith(ctx context.Context, theirs *network.Foreign, d core.Denoiser, window image.Rectangle) (pixels.Patch, error) {
	if theirs == nil {
		return p.solve(ctx, d, window)
	}
	share := DetailShare(d.Lookahead)
	d.Lookahead, d.Wanted = 0, d.Wanted.Inset(-ownReach)
	patch, err := p.solve(ctx, d, window)
	if err != nil || share == 0 {
		return patch, err
	}
	ours := patch.Colour.Window(d.Wanted.Intersect(patch.Colour.Rect))
	detailed, err := p.theirs(ctx, theirs, ours)
	if err == nil {
		patch.Colour.Paste(ours.Mix(1-share, share, detailed))
	}
	return patch, err
}
