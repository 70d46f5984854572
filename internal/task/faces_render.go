package task

import (
	"context"
	"image"

	"flowrestore/core"
	"flowrestore/internal/faces"
	"flowrestore/internal/network"
	"flowrestore/internal/numeric/resample"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

// planFaces is what a plan does to the photo's faces, after it has solved a window.
type planFaces struct {
	// The usual networks draw ridges and canvas on skin, so on that of these faces they keep only skinDetail of their texture.
	calmed []faces.Frame
	ours   []*faces.Face
	theirs []*faces.Foreign
	exact  bool // the photo is only small, so what it shows of a face is true
}

const skinDetail = 0.25

// count returns how many are restored in a part of the photo.
func (f planFaces) count(r image.Rectangle) int {
	all := map[faces.Frame]bool{}
	note := func(frame faces.Frame) {
		if frame.Middle().In(r) {
			all[frame] = true
		}
	}
	for _, face := range f.ours {
		note(face.Frame)
	}
	for _, face := range f.theirs {
		note(face.Frame)
	}
	return len(all)
}

// enlargement returns how many times as large as the photo the result is.
func (j *step) enlargement() float64 { return float64(j.bounds.Dx()) / float64(j.image.Width) }

// solveWithFaces restores a window at one lookahead. Someone else's detail model takes the place of all our detail, in faces too.
func (j tiled) solveWithFaces(ctx context.Context, h helpers, d core.Denoiser, window image.Rectangle) (pixels.Patch, error) {
	p := j.plan
	p.solve = func(ctx context.Context, d core.Denoiser, window image.Rectangle) (pixels.Patch, error) {
		patch, err := j.plan.solve(ctx, d, window)
		if err == nil && d.Lookahead > 0 {
			err = j.calm(ctx, d, patch.Colour)
		}
		if err == nil && p.faces.ours != nil {
			err = j.blendFaces(ctx, h.models, d.Lookahead, patch.Colour)
		}
		return patch, err
	}
	patch, err := p.solveWith(ctx, h.detail, d, window)
	for i := 0; err == nil && d.Lookahead > 0 && i < len(p.faces.theirs); i++ {
		err = p.faces.theirs[i].Onto(ctx, h.face, patch.Colour, j.enlargement(), DetailShare(d.Lookahead))
	}
	return patch, err
}

// blendFaces puts ours into x.
func (j tiled) blendFaces(ctx context.Context, models *network.Store, lookahead float64, x *raster.Planes) error {
	before := x.Clone()
	for _, face := range j.plan.faces.ours {
		if err := face.Onto(ctx, models, x, j.enlargement(), lookahead, j.seed()); err != nil {
			return err
		}
	}
	// Take back what would show in the result if that were reduced again.
	const rounds = 2
	up := j.sizes()
	down := resample.Sizes{From: up.To, To: up.From}
	for i := 0; j.plan.faces.exact && i < rounds; i++ {
		small := up.Source(x.Rect)
		x.Mix(1, -1, up.Window(down.Window(x.Clone().Mix(1, -1, before).Window(down.Source(small)), small), x.Rect))
	}
	return nil
}

// calm takes the skin in the wanted part of x most of the way to the faithful result.
func (j tiled) calm(ctx context.Context, d core.Denoiser, x *raster.Planes) error {
	var r image.Rectangle
	for _, face := range j.plan.faces.calmed {
		r = r.Union(face.Scaled(j.enlargement()).Bounds().Intersect(d.Wanted))
	}
	if r.Empty() {
		return nil
	}
	faithful, err := j.plan.solve(ctx, core.Denoiser{Map: d.Map, Wanted: r}, j.windowOf(r))
	if err != nil {
		return err
	}
	for _, face := range j.plan.faces.calmed {
		face = face.Scaled(j.enlargement())
		if part := face.Bounds().Intersect(r); !part.Empty() {
			old := x.Window(part)
			x.Paste(old.Mix(1, 1-skinDetail, faithful.Colour.Window(part).Mix(1, -1, old).Multiply(face.Skin(part))))
		}
	}
	return nil
}

// helpers are the models that a plan needs besides its flow map, from the engine that renders it.
type helpers struct {
	models       *network.Store
	detail, face *network.Foreign // nil if none was asked for
}

func (s settings) helpers(ctx context.Context, models *network.Store) (h helpers, err error) {
	h.models = models
	if h.detail, err = s.detailModel(ctx, models); err == nil {
		h.face, err = s.faceModel(ctx, models)
	}
	return h, err
}
