package frame

import (
	"image"
	"testing"

	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
	"flowrestore/internal/picture/testkit"
)

var all = image.Rect(0, 0, 224, 224)

func sharp(t *testing.T) *raster.Planes {
	return pixels.NewSource(testkit.Photo(t, "chelsea", all.Add(image.Pt(100, 40))), nil, false, 1).Read(all)
}

// framed shows a photo where it lies within a picture, once sheared by a slope. The frame's noise is in 8-bit steps.
func framed(photo *raster.Planes, picture image.Rectangle, slope, noise float64) *pixels.Source {
	grain := raster.New(all, 1, 1).AddNoise(noise/255, 1, 0)
	return pixels.NewSource(testkit.Paint(all.Dx(), all.Dy(), 3, pixels.U8, func(x, y, c int) float32 {
		if image.Pt(x+int(slope*float64(y-112)), y-int(slope*float64(x-112))).In(picture) {
			return photo.At(c, x, y)/2 + 0.5
		}
		return 0.95 + grain.At(0, x, y)
	}), nil, false, 1)
}

func TestAnEditorsFrameIsFoundToThePixel(t *testing.T) {
	blurred := sharp(t)
	for range 9 {
		blurred = blurred.Smooth(6./16, 4./16, 1./16)
	}
	for name, photo := range map[string]*raster.Planes{"sharp": sharp(t), "blurred": blurred} {
		for _, want := range []image.Rectangle{all, all.Inset(12), all.Inset(2), image.Rect(0, 30, 224, 200)} {
			if got := Exactly(framed(photo, want, 0, 0)); got != want {
				t.Errorf("%s: got %v, want %v", name, got, want)
			}
		}
	}
}

func TestANoisyMarginThatLiesAskewIsLeftOut(t *testing.T) {
	for _, picture := range []image.Rectangle{all.Inset(20), image.Rect(12, 12, 212, 180)} {
		if got := Inside(framed(sharp(t), picture, 0.02, 2.5)); !got.In(picture) || !picture.Inset(8).In(got) {
			t.Errorf("got %v of %v", got, picture)
		}
	}
}

func TestAPlainSkyIsNoMargin(t *testing.T) {
	for _, ground := range []image.Rectangle{all, image.Rect(0, 40, 224, 224)} {
		if got := Inside(framed(sharp(t), ground, 0, 1)); got != all {
			t.Errorf("a photo with no margin is cut to %v", got)
		}
	}
}
