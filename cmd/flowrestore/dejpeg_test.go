package main

import (
	"bytes"
	"image"
	"image/jpeg"
	"os"
	"path/filepath"
	"testing"

	"flowrestore/cmd/flowrestore/internal/sheet"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/score"
	"flowrestore/internal/picture/testkit"
	"flowrestore/plugin"
)

func TestDejpegFromCroppedPixelsMatchesTheFilesTables(t *testing.T) {
	clean, path := testkit.Photo(t, "coffee", image.Rect(160, 10, 368, 186)), filepath.Join(t.TempDir(), "a.jpg")
	var encoded bytes.Buffer
	check(t, jpeg.Encode(&encoded, sheet.Picture(clean), &jpeg.Options{Quality: 25}))
	check(t, os.WriteFile(path, encoded.Bytes(), 0o600))
	file, crop := read(t, path), image.Rect(11, 5, 200, 170)
	clean = pixels.View(clean, crop)
	informed, err := plugin.Restore(t.Context(), plugin.Request{Image: file.Image, Task: "dejpeg", JPEG: file.Quantisation})
	check(t, err)
	guessed, err := plugin.Restore(t.Context(), plugin.Request{Image: pixels.View(file.Image, crop), Task: "dejpeg"})
	check(t, err)
	before, withTables, fromPixels := score.PSNR(pixels.View(file.Image, crop), clean), score.PSNR(pixels.View(informed, crop), clean), score.PSNR(guessed, clean)
	if withTables < before+1 || fromPixels < withTables-0.16 {
		t.Errorf("%.2f dB became %.2f with the tables, and %.2f from pixels", before, withTables, fromPixels)
	}
}
