package network

import (
	"cmp"
	"context"
	"image"
	"math"
	"slices"

	"flowrestore/internal/network/onnx"
	"flowrestore/internal/picture/raster"
)

const (
	// A small network looks no further than the first. A large one is deep: the fine detail of a tile of
	// Real-ESRGAN x4plus was up to 1.8 levels in 255 from the whole picture's with the first, and 0.9 with the second.
	foreignHalo, deepHalo = 16, 32
	// A model has understood the test picture if its result is this near it, as a root mean square in [-1, 1] units.
	understood = 0.16
)

// The likeliest first.
var spans = []span{{0, 1}, {0, 255}, {-1, 1}}

// probe works out a model's kind, sizes, scale and ranges, by running it on a picture whose answer is known.
func (s *Store) probe(ctx context.Context, wanted version) (*Foreign, error) {
	m := &model{Manifest: Manifest{Multiple: 1, Halo: foreignHalo}, float: *fileSource(wanted.path)}
	f := &Foreign{Network: Network{Manifest: &m.Manifest, store: s, model: m}, takes: spans[0], gives: spans[0], turn: make(chan struct{}, 1)}
	outline, err := m.float.Outline()
	if err == nil && wanted.face {
		err = f.probeFace(ctx, outline)
	} else if err == nil {
		err = f.probePicture(ctx, outline)
	}
	if err != nil {
		s.unload(m)
		return nil, err
	}
	// Upscalers keep about 64 channels at the result's size, two or three times over.
	m.Memory = max(largeMemory, 800*f.Scale*f.Scale)
	if outline.Bytes > largeModel { // as far as its window has room
		m.Halo = max(m.Halo, min(deepHalo, (m.Side()-leastTile)/2))
	}
	return f, nil
}

func (f *Foreign) probePicture(ctx context.Context, outline onnx.Outline) error {
	if err := f.readPorts(outline); err != nil {
		return err
	}
	if err := f.findSizes(ctx); err != nil {
		return err
	}
	return f.findSpans(ctx, spans, understood)
}

func (f *Foreign) readPorts(outline onnx.Outline) error {
	if isFlowMap(outline) {
		return f.refusal("it is a flow map: give it as model")
	}
	inputs := slices.Clone(outline.Inputs)
	take := func(channels int) (port onnx.Port, found bool) {
		i := slices.IndexFunc(inputs, func(p onnx.Port) bool {
			return len(p.Shape) == 4 && p.Shape[0] <= 1 && (p.Shape[1] == channels || p.Shape[1] == 0) &&
				slices.Contains([]onnx.Element{onnx.Float32, onnx.Float16, onnx.Uint8}, p.Element)
		})
		if i >= 0 {
			port = inputs[i]
			inputs = slices.Delete(inputs, i, i+1)
		}
		return port, i >= 0
	}
	var found bool
	f.picture, found = take(3)
	if f.mask, f.Fills = take(1); !found || len(inputs) > 0 || len(outline.Outputs) == 0 {
		return f.refusal("it must take a picture [1,3,H,W], and at most a mask [1,1,H,W] too, of float32, float16 or uint8; but it takes %v", outline.Inputs)
	}
	f.result = outline.Outputs[0]
	height, width := f.picture.Shape[2], f.picture.Shape[3]
	const largestFixed = 4096
	if f.Height, f.Width = cmp.Or(height, width), cmp.Or(width, height); max(height, width) > largestFixed {
		return f.refusal("it takes only pictures of %dx%d, and the limit is %d a side", f.Width, f.Height, largestFixed)
	}
	if f.Width > 0 {
		f.Halo = min(f.Halo, f.Side()/4)
	}
	return nil
}

// findSizes tries sides that are multiples of 1, 2, 4 and so on, and of nothing larger. A run fails unless it
// is given room for a result of the right size, which finds the scale.
func (f *Foreign) findSizes(ctx context.Context) (err error) {
	const leastSide, largestMultiple = 32, 128
	scales := []int{4, 2, 1, 3, 8, 6, 5, 7}
	if f.Fills {
		scales = []int{1}
	}
	for f.Multiple = 1; f.Multiple <= largestMultiple && (f.Width == 0 || f.Multiple == 1); f.Multiple *= 2 {
		side := max(leastSide, 2*f.Multiple) + f.Multiple
		f.least = image.Pt(cmp.Or(f.Width, side+2*f.Multiple), cmp.Or(f.Height, side))
		picture, known := testPicture(f.least)
		for _, f.Scale = range scales {
			if _, err = f.call(ctx, picture, known); err == nil || ctx.Err() != nil {
				return err
			}
		}
	}
	return f.refusal("it does not turn a picture into one of 1 to %d times the size (%v)", slices.Max(scales), err)
}

// findSpans takes the first way of showing the picture, and of reading the result, under which the two are near enough,
// or else the best one that is understood.
func (f *Foreign) findSpans(ctx context.Context, taken []span, enough float64) error {
	picture, known := testPicture(f.least)
	senses := []bool{false}
	if f.picture.Element == onnx.Uint8 {
		taken = spans[1:2]
	}
	if f.Fills {
		senses = append(senses, true)
	}
	best, nearest := *f, understood
	for _, f.takes = range taken {
		for _, f.marksKnown = range senses {
			f.gives = span{-1, 1} // which leaves its numbers as they are
			result, err := f.call(ctx, picture, known)
			if err != nil {
				return err
			}
			result = result.Shrink(f.Scale)
			for _, f.gives = range spans {
				if distance := f.distance(result, picture); distance < enough {
					return nil
				} else if distance < nearest {
					best, nearest = *f, distance
				}
			}
		}
	}
	if *f = best; nearest < understood {
		return nil
	}
	return f.refusal("what it makes of a test picture does not look like that picture, in any usual range of numbers")
}

func (f *Foreign) distance(result, picture *raster.Planes) float64 {
	var sum float64
	for i, v := range result.Pix {
		gap := float64(2*(v-f.gives.black)/(f.gives.white-f.gives.black) - 1 - picture.Pix[i])
		sum += gap * gap
	}
	return math.Sqrt(sum / float64(len(picture.Pix)))
}

// testPicture is smooth, so that a restorer has little to change, and has a hole in its brightest part.
func testPicture(size image.Point) (rgb, known *raster.Planes) {
	all := image.Rectangle{Max: size}
	rgb, known = raster.New(all, 3, 1), raster.New(all, 1, 1)
	rgb.EachRow(func(c, y int, row []float32) {
		for x := range row {
			across, down := float64(x)/float64(size.X)-0.5, float64(y)/float64(size.Y)-0.5
			row[x] = float32(0.6 - 2.4*(across*across+down*down) + 0.3*float64(c-1)*across)
			if max(math.Abs(across), math.Abs(down)) > 0.1 {
				known.Set(0, x, y, 1)
			}
		}
	})
	return rgb, known
}
