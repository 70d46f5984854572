package faces

import (
	"context"
	"image"
	"math"
	"math/cmplx"
	"testing"

	"flowrestore/internal/numeric/resample"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
	"flowrestore/internal/picture/testkit"
)

// astronaut is the frame of the sample photo's face, from its eyes and mouth as they can be read off it.
var astronaut = landmarks{203.5 + 101i, 247 + 103.5i, 224 + 144i}.frame()

func planesOf(t *testing.T, name string, r image.Rectangle) *raster.Planes {
	m := testkit.Photo(t, name, r)
	return pixels.NewSource(m, nil, false, 1).Read(pixels.Bounds(m))
}

// group returns a grey picture with the astronaut in each frame.
func group(t *testing.T, size image.Point, frames ...Frame) *raster.Planes {
	photo, all := planesOf(t, "astronaut", image.Rect(0, 0, 512, 512)), raster.New(image.Rectangle{Max: size}, 3, 1)
	for _, f := range frames {
		all.Paste(resample.Warp(photo, f.Bounds().Inset(-int(f.Eyes())), f.Inverse().Then(astronaut.Similarity)))
	}
	return all
}

func found(t *testing.T, p *raster.Planes, work int) []Frame {
	m := pixels.New(p.Rect.Dx(), p.Rect.Dy(), p.Channels, pixels.U8)
	pixels.Write(m, image.Point{}, pixels.Patch{Colour: p}, p.Rect, false)
	frames, err := Find(context.Background(), testkit.Models(t), pixels.NewSource(m, nil, false, 2), work)
	if err != nil {
		t.Fatal(err)
	}
	return frames
}

func frameAt(x, y, eyes, degrees float64) Frame {
	return Frame{resample.Similarity{Origin: complex(x, y), Step: cmplx.Rect(eyes, degrees*math.Pi/180)}}
}

func expect(t *testing.T, what string, got []Frame, want ...Frame) {
	t.Helper()
	if len(got) != len(want) {
		t.Errorf("%s: found %d faces, want %d", what, len(got), len(want))
	}
	for _, w := range want {
		nearest := math.Inf(1)
		for _, g := range got {
			nearest = min(nearest, max(cmplx.Abs(g.Origin-w.Origin), cmplx.Abs(g.Step-w.Step))/w.Eyes())
		}
		if nearest > 0.2 {
			t.Errorf("%s: the face at %v is off by %.2f of the distance between its eyes", what, w.Middle(), nearest)
		}
	}
}

func TestFacesOfAnySizeTiltAndToneAreFound(t *testing.T) {
	for _, face := range []Frame{frameAt(200, 150, 8, 0), frameAt(150, 200, 30, 35), frameAt(220, 170, 20, -30), frameAt(200, 190, 130, 0)} {
		colour := group(t, image.Pt(400, 380), face)
		grey := withChannels(colour, 1)
		sepia := grey.Clone().AddNoise(0.06, 1, 0).Repeat(3).Transform(&[3][3]float32{{0.7}, {0.6}, {0.45}})
		for name, photo := range map[string]*raster.Planes{"colour": colour, "grey": grey, "grainy sepia": sepia} {
			expect(t, name, found(t, photo, 16*raster.Area(photo.Rect)), face)
		}
	}
}

func TestEachFaceOfALargeGroupIsFoundOnce(t *testing.T) {
	var all []Frame
	for i := range 48 {
		all = append(all, frameAt(float64(70+i%8*170), float64(70+i/8*170), float64(9+i%5*4), float64(i%7*5-15)))
	}
	// That is searched at half its size, until small faces show there.
	photo := group(t, image.Pt(1340, 1000), all...)
	expect(t, "the group", found(t, photo, raster.Area(photo.Rect)), all...)
}

func TestNoFaceIsFoundWhereThereIsNone(t *testing.T) {
	for name, photo := range map[string]*raster.Planes{
		"coffee": planesOf(t, "coffee", image.Rect(0, 0, 600, 400)), "a cat": planesOf(t, "chelsea", image.Rect(0, 0, 451, 300)),
		"one pixel": raster.New(image.Rect(0, 0, 1, 1), 1, 1), "a strip": raster.New(image.Rect(0, 0, 3000, 2), 3, 1).AddNoise(0.3, 1, 0),
	} {
		expect(t, name, found(t, photo, raster.Area(photo.Rect)))
	}
}

func TestAFaceThatIsCutOutAndPutBackIsAsItWas(t *testing.T) {
	photo := planesOf(t, "astronaut", image.Rect(0, 0, 400, 300)).Smooth(0.4, 0.24, 0.06)
	tilted := Frame{resample.Similarity{Origin: astronaut.Origin, Step: astronaut.Step * cmplx.Rect(1, 0.4)}}
	for _, s := range []square{given, ffhq(256)} {
		again := photo.Clone()
		blend(again, resample.Warp(photo, s.rect(), s.in(tilted)), s.weights(head), s.in(tilted))
		if gap := testkit.Farthest(again, photo); gap == 0 || gap > 0.05 {
			t.Errorf("through %d pixels it is off by %g", s.side, gap)
		}
	}
}
