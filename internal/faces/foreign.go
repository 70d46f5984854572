package faces

import (
	"context"
	"sync"

	"flowrestore/internal/network"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

// ffhq is the square that other people's restorers take. In 512 pixels their eyes lie at (193, 240) and (319, 240),
// and the middle of the mouth at (257, 371).
func ffhq(side int) square {
	theirs := landmarks{193 + 240i, 319 + 240i, 257 + 371i}.frame()
	return square{side: side, span: 512 / theirs.Eyes(), at: theirs.Inverse().At(256 + 256i)}
}

// Foreign is a face that someone else's model restores. It is safe for concurrent use.
type Foreign struct {
	Frame
	source *pixels.Source
	square square
	weight float64

	mutex  sync.Mutex
	result *raster.Planes
}

// ForModel returns nil if the face has finer detail than the model can give. Its loss is as Loss returns it.
func ForModel(model *network.Foreign, source *pixels.Source, f Frame, loss float64) *Foreign {
	square := ffhq(model.Side())
	// Ours sees a face at half the size that it gives, and theirs at the same.
	weight := max(need(loss, 2*square.eyes()), ramp(f.Eyes()/square.eyes(), 1.5, 1))
	if weight < leastNeed {
		return nil
	}
	return &Foreign{Frame: f, source: source, square: square, weight: weight}
}

// Onto blends a share of their face into a window of a result that is so many times as large as the photo.
func (f *Foreign) Onto(ctx context.Context, model *network.Foreign, x *raster.Planes, zoom float64, share float32) error {
	if !f.Scaled(zoom).Bounds().Overlaps(x.Rect) {
		return nil
	}
	restored, err := f.restored(ctx, model)
	if err == nil {
		blend(x, restored, f.square.weights(head).Scale(share*float32(f.weight)), f.square.in(f.Scaled(zoom)))
	}
	return err
}

func (f *Foreign) restored(ctx context.Context, model *network.Foreign) (*raster.Planes, error) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if f.result != nil {
		return f.result, nil
	}
	photo, _, err := f.square.cut(ctx, readerOf(f.source), f.Frame)
	if err != nil {
		return nil, err
	}
	x, err := model.Apply(ctx, photo, nil)
	if err != nil {
		return nil, err
	}
	f.result = withColoursOf(x, photo, ownScales*f.square.eyes())
	return f.result, nil
}
