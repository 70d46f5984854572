package main

import (
	"bytes"
	"strings"
	"testing"
)

func TestThenRunsMoreSteps(t *testing.T) {
	folder(t, "a.png")
	expect(t, "degrade inpaint a.png --box 4 -o holed.png", 0)
	// A picture goes to the step that takes it, however it is given.
	for name, args := range map[string][]string{
		"flag.png":  {"--then", "inpaint steps=2", "--then", "upscale noise=0", "--mask", "holed-mask.png", "--threads", "1"},
		"words.png": {"--then", "inpaint steps=2 mask=holed-mask.png then upscale noise=0 threads=1"},
	} {
		var printed bytes.Buffer
		status := run(t.Context(), append([]string{"denoise", "a.png", "--noise", "3", "-o", name}, args...), console{&printed, &printed})
		if status != 0 || !strings.Contains(printed.String(), "denoise: removed noise 3. inpaint: filled") {
			t.Fatalf("%q gave status %d and %q", args, status, printed.String())
		}
	}
	if a, b := read(t, "flag.png").Image, read(t, "words.png").Image; a.Width != 96 || !bytes.Equal(a.Pix, b.Pix) {
		t.Error("the two differ, or were not enlarged")
	}
	expect(t, "dejpeg a.png --then dust --save-found found.png", 0)
	expectFiles(t, "a-*", "a-dejpeg-dust.png")
	expectFiles(t, "found*", "found.png")
	expect(t, "colorize a.png", 0, "warning: a.png: it has colours of its own")
	for line, text := range map[string]string{
		"denoise a.png --then sharpen":                     `step 2: unknown task "sharpen"`,
		"denoise a.png --then auto --noise 999":            "step 1 (denoise): noise",
		"denoise a.png --then auto --hints holed-mask.png": "--hints is of no use to denoise or auto",
		"denoise a.png --then dejpeg --save-found f.png":   "--save-found",
	} {
		expect(t, line, exitUsage, text)
	}
}
