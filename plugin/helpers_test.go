package plugin

import (
	"bytes"
	"context"
	"image"
	"math"
	"testing"

	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/score"
	"flowrestore/internal/picture/testkit"
)

// face is a small photo with edges, skin and hair.
func face(t *testing.T) *Image { return testkit.Photo(t, "astronaut", image.Rect(160, 50, 272, 146)) }

// fur is a small photo that is all texture.
func fur(t *testing.T) *Image { return testkit.Photo(t, "chelsea", image.Rect(120, 20, 248, 148)) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func restored(request Request) *Image { return must(Restore(context.Background(), request)) }

func damaged(clean *Image, task string) *Image {
	return must(Degrade(Request{Image: clean, Task: task}))
}

func identical(a, b *Image) bool {
	return a.Width == b.Width && a.Channels == b.Channels && bytes.Equal(testkit.Convert(a, a.Sample).Pix, testkit.Convert(b, b.Sample).Pix)
}

func atLeast(t *testing.T, what string, a, b *Image, decibels float64) {
	t.Helper()
	if got := score.PSNR(a, b); !(got >= decibels) {
		t.Errorf("%s: %.2f dB, want %.2f or more", what, got, decibels)
	}
}

func maskOf(like *Image, marked func(x, y int) bool) *Image {
	return testkit.Paint(like.Width, like.Height, 1, U8, func(x, y, _ int) float32 { return step(marked(x, y)) })
}

func inside(r image.Rectangle) func(x, y int) bool {
	return func(x, y int) bool { return image.Pt(x, y).In(r) }
}

// edited returns a copy with the given channels and sample type, each sample passed through edit.
// Alpha that the original lacks starts opaque.
func edited(m *Image, channels int, sample Sample, edit func(x, y, c int, v float32) float32) *Image {
	return testkit.Paint(m.Width, m.Height, channels, sample, func(x, y, c int) float32 {
		v := testkit.At(m, x, y, min(c, pixels.Colours(m)-1))
		if channels%2 == 0 && c == channels-1 {
			if v = 1; pixels.HasAlpha(m) {
				v = testkit.At(m, x, y, m.Channels-1)
			}
		}
		if edit != nil {
			v = edit(x, y, c, v)
		}
		return v
	})
}

// overlaid adds a grey pattern to the pixels that can be seen.
func overlaid(m *Image, pattern func(x, y float64) float64) *Image {
	return edited(m, m.Channels, m.Sample, func(x, y, c int, v float32) float32 {
		if c == pixels.Colours(m) || pixels.HasAlpha(m) && testkit.At(m, x, y, m.Channels-1) == 0 {
			return v
		}
		return v + float32(pattern(float64(x), float64(y)))
	})
}

// localRequests has a request for each task that can be tiled, with few steps to keep tests quick.
// The tasks that find their own damage are given some.
func localRequests(m *Image) map[string]Request {
	hints := testkit.Paint(m.Width, m.Height, 4, U8, func(x, y, c int) float32 {
		return [...]float32{0.8, 0.5, float32(x) / float32(m.Width), step(x%40 < 3 && y%50 < 3)}[c]
	})
	mask := maskOf(m, func(x, y int) bool { return (x+2*y)%37 == 36 || x/30 == 2 && y/30 == 1 })
	grain := func(x, y float64) float64 { return 0.09 * math.Remainder(43758*math.Sin(12.9*x+78.2*y), 1) }
	specks := func(x, y float64) float64 {
		return 0.6 * float64(step(math.Hypot(math.Mod(x, 37)-28, math.Mod(y, 31)-6) < 2))
	}
	weave := func(x, y float64) float64 { return 0.04 * (math.Sin(1.2*x+0.3*y) + math.Sin(1.2*y-0.3*x)) }
	return map[string]Request{
		"auto":     {Image: overlaid(m, grain), Task: "auto"},
		"dust":     {Image: overlaid(m, specks), Task: "dust steps=2"},
		"descreen": {Image: overlaid(m, weave), Task: "descreen"},
		"denoise":  {Image: m, Task: "denoise noise=12"},
		"deblur":   {Image: m, Task: "deblur gaussian=1.2 noise=3 steps=3"},
		"upscale":  {Image: m, Task: "upscale noise=0 steps=2"},
		"inpaint":  {Image: m, Task: "inpaint steps=3", Images: map[string]*Image{"mask": mask}},
		"dejpeg":   {Image: m, Task: "dejpeg quality=20 steps=2"},
		"colorize": {Image: m, Task: "colorize", Images: map[string]*Image{"hints": hints}},
	}
}

func step(on bool) float32 {
	if on {
		return 1
	}
	return 0
}
