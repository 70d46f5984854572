package network

import (
	"context"
	"image"
	"os"
	"time"

	"flowrestore/internal/fault"
	"flowrestore/internal/network/onnx"
	"flowrestore/internal/picture/raster"
)

// Foreign is someone else's model, which makes a picture from a picture, or from a picture and a mask.
// It is safe for concurrent use.
type Foreign struct {
	Network
	Fills bool // it takes a mask
	Scale int  // of its result

	picture, mask, result onnx.Port
	settings              []Tensor // its other inputs
	takes, gives          span
	marksKnown            bool          // its mask is 1 outside the holes
	least                 image.Point   // a size that it is known to take
	turn                  chan struct{} // One call at a time has all the threads, and all the memory.
}

// span is the numbers that stand for black and white.
type span struct{ black, white float32 }

// version tells a file from what it has been replaced by.
type version struct {
	path     string
	modified time.Time
	face     bool // it is taken for a face restorer
}

// Foreign returns the model that a name or a file stands for. It is probed when it is first asked for.
func (s *Store) Foreign(ctx context.Context, nameOrFile string) (*Foreign, error) {
	return s.probed(ctx, version{path: Locate(nameOrFile)})
}

func (s *Store) probed(ctx context.Context, wanted version) (*Foreign, error) {
	if info, err := os.Stat(wanted.path); err == nil {
		wanted.modified = info.ModTime()
	}
	s.foreignMutex.Lock()
	defer s.foreignMutex.Unlock()
	if s.foreign[wanted] == nil {
		f, err := s.probe(ctx, wanted)
		if err != nil {
			return nil, err
		}
		s.foreign[wanted] = f
	}
	return s.foreign[wanted], nil
}

// Apply runs the model on grey or RGB planes of any size, and returns its result, within black and white.
// Known is for a model that Fills.
func (f *Foreign) Apply(ctx context.Context, y, known *raster.Planes) (*raster.Planes, error) {
	select {
	case f.turn <- struct{}{}:
		defer func() { <-f.turn }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	out, layout, tiles := raster.New(raster.Enlarge(y.Rect, f.Scale), y.Channels, y.Threads), f.Layout(), []image.Rectangle{y.Rect}
	if layout.Multiple = 1; max(y.Rect.Dx(), y.Rect.Dy()) > f.Side() {
		tiles = layout.Tiles(y.Rect)
	}
	for _, tile := range tiles {
		window := layout.Window(tile, y.Rect)
		size := raster.Align(image.Rectangle{Max: window.Size()}.Union(image.Rectangle{Max: f.least}), f.Multiple).Max
		// It grows to that size over real pixels where there are any.
		corner := image.Pt(max(min(window.Min.X, y.Rect.Max.X-size.X), y.Rect.Min.X), max(min(window.Min.Y, y.Rect.Max.Y-size.Y), y.Rect.Min.Y))
		window = image.Rectangle{corner, corner.Add(size)}
		rgb, mask := y.Mirrored(window), known
		if y.Channels == 1 {
			rgb = rgb.Repeat(3)
		}
		if known != nil {
			mask = known.Mirrored(window)
		}
		part, err := f.call(ctx, rgb.Clamp(), mask)
		if err != nil {
			return nil, err
		}
		if y.Channels == 1 {
			part = part.Weigh(1./3, 1./3, 1./3)
		}
		out.Paste(part.Window(raster.Enlarge(tile, f.Scale)))
	}
	return out.Clamp(), nil
}

// call runs the model once, on RGB of a size that it takes. The holes are blanked, as some models expect.
func (f *Foreign) call(ctx context.Context, rgb, known *raster.Planes) (*raster.Planes, error) {
	tensor := func(port onnx.Port, p *raster.Planes) Tensor {
		return Tensor{Name: port.Name, Data: p.Pix, Shape: []int{1, p.Channels, p.Rect.Dy(), p.Rect.Dx()}, As: port.Element}
	}
	shown := rgb.Clone().Map(func(v float32) float32 { return f.takes.black + (v+1)/2*(f.takes.white-f.takes.black) })
	out, inputs := raster.New(raster.Enlarge(rgb.Rect, f.Scale), 3, rgb.Threads), []Tensor{tensor(f.picture, shown)}
	if f.Fills {
		shown.Multiply(known)
		mask := known.Complement()
		if f.marksKnown {
			mask = known.Clone()
		}
		if f.mask.Element == onnx.Uint8 {
			mask.Scale(255)
		}
		inputs = append(inputs, tensor(f.mask, mask))
	}
	if err := f.Run(ctx, []Tensor{tensor(f.result, out)}, append(inputs, f.settings...)); err != nil {
		return nil, err
	}
	return out.Map(func(v float32) float32 { return 2*(v-f.gives.black)/(f.gives.white-f.gives.black) - 1 }), nil
}

func (f *Foreign) refusal(reason string, args ...any) error {
	return fault.New(fault.ErrModel, "model %s cannot be used: "+reason, append([]any{f.model.float.Name}, args...)...)
}
