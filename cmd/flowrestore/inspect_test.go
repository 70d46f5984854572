package main

import (
	"bytes"
	"encoding/json"
	"image"
	"math"
	"testing"

	"flowrestore/cmd/flowrestore/internal/imagefile"
	"flowrestore/internal/picture/testkit"
)

func TestInspect(t *testing.T) {
	t.Chdir(t.TempDir())
	_, err := imagefile.Write(t.Context(), "good.png", testkit.Photo(t, "coffee", image.Rect(160, 10, 368, 186)), imagefile.Metadata{}, imagefile.WriteOptions{})
	check(t, err)
	expect(t, "degrade denoise good.png --noise 15 -o noisy.png", 0)
	expect(t, "degrade denoise good.png --noise 0 -o web.jpg --output-quality 40", 0)
	expect(t, "inspect good.png absent.png web.jpg", 1, "good.png: no noise, sharp, no sign of JPEG; nothing would help", "absent.png", "JPEG quality 40; dejpeg would help")
	expect(t, "inspect", 2, "name at least one input")

	var printed bytes.Buffer
	if status := run(t.Context(), []string{"inspect", ".", "--json"}, console{&printed, &printed}); status != 0 {
		t.Fatalf("status %d: %s", status, &printed)
	}
	var found []map[string]any
	for line := range bytes.Lines(printed.Bytes()) {
		found = append(found, nil)
		check(t, json.Unmarshal(line, &found[len(found)-1]))
	}
	if len(found) != 3 || found[0]["file"] != "good.png" || found[0]["quality"] != nil || found[0]["task"] != nil ||
		math.Abs(found[1]["noise"].(float64)-15) > 1.5 || found[1]["blur"].(float64) > 0.3 || found[2]["quality"] != 40.0 {
		t.Errorf("got %s", &printed)
	}
}
