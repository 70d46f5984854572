package plugin

import (
	"context"
	"errors"
	"image"
	"math"
	"slices"
	"strings"
	"testing"

	"flowrestore/internal/picture/pixels"
)

func TestBadRequestsSayWhatIsWrong(t *testing.T) {
	m, small := pixels.New(20, 10, 3, U8), pixels.New(5, 4, 1, U8)
	white := maskOf(m, func(int, int) bool { return true })
	with := func(task, name string, extra *Image) Request {
		return Request{Image: m, Task: task, Images: map[string]*Image{name: extra}}
	}
	for want, request := range map[string]Request{
		"the image is missing":               {Task: "denoise"},
		"0x0":                                {Image: &Image{Channels: 3}, Task: "denoise"},
		"5 channels":                         {Image: &Image{Width: 1, Height: 1, Channels: 5}, Task: "denoise"},
		"sample type 7":                      {Image: &Image{Width: 1, Height: 1, Channels: 1, Sample: 7}, Task: "denoise"},
		"row stride of 2":                    {Image: &Image{Width: 1, Height: 1, Channels: 3, Stride: 2}, Task: "denoise"},
		"needs 12":                           {Image: &Image{Pix: make([]byte, 11), Width: 2, Height: 2, Channels: 3}, Task: "denoise"},
		"the task is empty":                  {Image: m, Task: " "},
		`unknown task "sharpen"`:             {Image: m, Task: "sharpen"},
		`no parameter "scale"`:               {Image: m, Task: "denoise scale=2"},
		"write name=value":                   {Image: m, Task: "denoise noise 3"},
		"given twice":                        {Image: m, Task: "denoise noise=1 noise=2"},
		"from 0 to 255":                      {Image: m, Task: "denoise noise=NaN"},
		"decimal point":                      {Image: m, Task: "denoise noise=2,5"},
		"whole number from 2 to 8":           {Image: m, Task: "upscale scale=2.5"},
		"the image's own, which is 10":       {Image: m, Task: "upscale height=10"},
		"scale and width":                    {Image: m, Task: "upscale scale=2 width=50"},
		"from 1 to 1000":                     {Image: m, Task: "deblur steps=1001"},
		"one of fast, paper":                 {Image: m, Task: "denoise solver=slow"},
		"never closed":                       {Image: m, Task: `denoise model="a b`},
		"noise and photons":                  {Image: m, Task: "denoise noise=3 photons=9"},
		"gaussian and kernel":                with("deblur gaussian=1", "kernel", small),
		"angle means nothing without motion": {Image: m, Task: "deblur angle=30"},
		"mask is an image":                   {Image: m, Task: "inpaint mask=m.png"},
		"noise is not an image":              with("denoise", "noise", small),
		"mask is 5x4 but the image is 20x10": with("inpaint", "mask", small),
		"lookahead-map is 5x4":               with("upscale", "lookahead-map", small),
		"kernel is empty":                    with("deblur", "kernel", small),
		"hints has no alpha":                 with("colorize", "hints", m),
		"nothing to fill: give a mask":       {Image: m, Task: "inpaint"},
		"nothing to fill it from":            with("inpaint", "mask", white),
		"t is 1.5":                           {Image: m, Task: "denoise", T: 1.5},
		"t is NaN":                           {Image: m, Task: "denoise", T: math.NaN()},
		"must be a part of the 40x20 result": {Image: m, Task: "upscale", Region: image.Rect(30, 0, 41, 5)},
		"phase takes Fourier magnitudes":     {Image: small, Task: "phase"},
	} {
		if _, err := Restore(context.Background(), request); !errors.Is(err, ErrArgument) || !strings.Contains(err.Error(), want) {
			t.Errorf("want an argument error with %q, got %v", want, err)
		}
	}
}

func TestLimitsAreCheckedBeforeAllocating(t *testing.T) {
	wide := pixels.New(40000, 1, 1, U8)
	for want, request := range map[string]Request{
		"the image is 100000x100000": {Image: &Image{Width: 100000, Height: 100000, Channels: 1}, Task: "denoise"},
		"the result is 160000x4":     {Image: wide, Task: "upscale scale=4"},
		"limit is 255x255":           {Image: wide, Task: "deblur", Images: map[string]*Image{"kernel": pixels.New(256, 1, 1, U8)}},
	} {
		if _, err := OutputShape(request); !errors.Is(err, ErrLimit) || !strings.Contains(err.Error(), want) {
			t.Errorf("want a limit error with %q, got %v", want, err)
		}
	}
}

func TestTheTableAgreesWithTheParser(t *testing.T) {
	for _, task := range Tasks() {
		for _, p := range task.Params {
			if p.Label == "" || p.Help == "" || p.Default < p.Min || p.Default > p.Max {
				t.Errorf("%s %s is not fully described: %+v", task.Name, p.Name, p)
			}
			if p.Needs != "" && !slices.ContainsFunc(task.Params, func(q Param) bool { return q.Name == p.Needs }) {
				t.Errorf("%s needs %s, which %s lacks", p.Name, p.Needs, task.Name)
			}
		}
	}
}
