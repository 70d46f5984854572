package plugin

import (
	"errors"
	"image"
	"strings"
	"testing"

	"flowrestore/internal/picture/testkit"
)

func TestMasksAsPeopleMakeThem(t *testing.T) {
	photo := small(t)
	stroke := func(x, y int) bool { return y >= 18 && y < 22 && x > 5 && x < 40 }
	filled := func(mask *Image, parameters string) (*Image, error) {
		return Restore(t.Context(), Request{Image: photo, Task: "inpaint steps=2 " + parameters, Images: map[string]*Image{"mask": mask}})
	}
	two := func(marked, ground []float32) *Image {
		return testkit.Paint(photo.Width, photo.Height, len(marked), U8, func(x, y, c int) float32 {
			return ground[c] + (marked[c]-ground[c])*step(stroke(x, y))
		})
	}
	paintedIn := func(colour ...float32) *Image {
		return edited(photo, len(colour), U8, func(x, y, c int, v float32) float32 { return v + (colour[c]-v)*step(stroke(x, y)) })
	}
	want := must(filled(maskOf(photo, stroke), ""))
	for name, mask := range map[string]*Image{
		"black on white":        two([]float32{0}, []float32{1}),
		"red on white":          two([]float32{1, 0, 0}, []float32{1, 1, 1}),
		"blue on black":         two([]float32{0, 0, 1}, []float32{0, 0, 0}),
		"black on transparency": two([]float32{0, 1}, []float32{1, 0}),
		"a half-opaque brush":   two([]float32{0, 0.6, 0, 0.4}, []float32{0, 0, 0, 0}),
		"labels":                two([]float32{1. / 255}, []float32{0}),
		"a copy, in green":      paintedIn(0, 1, 0),
		"a copy, in blue":       paintedIn(0, 0, 1),
		"a copy, erased":        paintedIn(0, 0, 0, 0),
	} {
		if got, err := filled(mask, ""); err != nil || !identical(got, want) {
			t.Errorf("%s is read otherwise; the error is %v", name, err)
		}
	}

	middle := inside(image.Rect(8, 8, 40, 32))
	framed := maskOf(photo, func(x, y int) bool { return !middle(x, y) })
	for name, mask := range map[string]*Image{"a white frame": framed, "an unpainted copy": photo} {
		if _, err := filled(mask, ""); !errors.Is(err, ErrArgument) || !strings.Contains(err.Error(), "mask-fills") {
			t.Errorf("%s gives %v", name, err)
		}
	}
	if !identical(must(filled(framed, "mask-fills=black")), must(filled(maskOf(photo, middle), "mask-fills=white"))) {
		t.Error("mask-fills=black is not the opposite of white")
	}
}
