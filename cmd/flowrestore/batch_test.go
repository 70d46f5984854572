package main

import (
	"os"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestAStoppedBatchIsFinishedWithItsDates(t *testing.T) {
	folder(t, "in/a.png", "in/b.png")
	then := time.Unix(1e9, 0)
	check(t, os.Chtimes("in/b.png", then, then))
	check(t, os.Mkdir("out", 0o777))
	check(t, os.WriteFile("out/a.png", []byte("done"), 0o600))
	for range 2 {
		expect(t, "denoise in --noise 9 -o out/ --skip-existing --keep-time", 0, "in/a.png: skipped")
	}
	if data, _ := os.ReadFile("out/a.png"); string(data) != "done" {
		t.Error("a.png was done again")
	}
	if info, err := os.Stat("out/b.png"); err != nil || !info.ModTime().Equal(then) {
		t.Errorf("b.png is %v, %v", info, err)
	}
	expect(t, "dust in/a.png -o out/ --skip-existing --save-found found.png", 0, "skipped")
}

func TestInputsThatDifferOnlyInExtension(t *testing.T) {
	folder(t, "in/a.png", "in/a.webp", "in/a.jpg", "in/b.webp")
	expect(t, "degrade denoise in --noise 9 -o out/", 0)
	expectFiles(t, "out/*", "out/a.jpg", "out/a.png", "out/a.webp.png", "out/b.png")
	expect(t, "degrade denoise in --noise 9 -o jpg/ --format jpg", 0)
	expectFiles(t, "jpg/*", "jpg/a.jpg", "jpg/a.png.jpg", "jpg/a.webp.jpg", "jpg/b.jpg")
	for range 2 {
		expect(t, "degrade denoise in --noise 9 --force", 0)
	}
	expectFiles(t, "in/*-*", "in/a-degraded.jpg", "in/a-degraded.png", "in/a.webp-degraded.png", "in/b-degraded.png")
}

func TestNamesThatAreNotUTF8StayApart(t *testing.T) {
	if identity("caf\xe8.png") == identity("caf\xe9.png") || identity("CAFÉ.png") != identity("café.png") {
		t.Error("only case may be ignored")
	}
}

func TestAGainMapFitsOnlyWhatIsCleaned(t *testing.T) {
	for tasks, want := range map[string]bool{"auto": true, "dejpeg deblur": true, "denoise upscale": false, "inpaint": false, "defade": false, "oldphoto": false} {
		if keepsGainMap(strings.Fields(tasks)) != want {
			t.Errorf("%s: want %t", tasks, want)
		}
	}
}

func TestCompletion(t *testing.T) {
	for line, want := range map[string]string{
		"deno":                       "denoise",
		"ins":                        "inspect",
		"sweep ups":                  "upscale",
		"upscale a.png --sca":        "--scale",
		"degrade deblur --sha":       "--shake",
		"inspect --j":                "--json",
		"denoise a.png --solver ":    "fast paper",
		"denoise a.png --solver=p":   "--solver=paper",
		"denoise a.png --solver = p": "paper",
		"denoise --format w":         "webp",
		"completion z":               "zsh",
		"denoise ":                   "",
		"denoise a.png -o ":          "",
		"sharpen --":                 "",
	} {
		words := strings.Split(line, " ")
		if got := complete(t.Context(), words[:len(words)-1], words[len(words)-1]); !slices.Equal(got, strings.Fields(want)) {
			t.Errorf("%q is completed with %q, want %q", line, got, want)
		}
	}
}
