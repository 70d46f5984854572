package main

import (
	"bytes"
	"context"
	"encoding/csv"
	"image"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"flowrestore/cmd/flowrestore/internal/imagefile"
	_ "flowrestore/cmd/flowrestore/internal/imagefile/testimage"
	"flowrestore/internal/picture/score"
	"flowrestore/internal/picture/testkit"
	"flowrestore/plugin"
)

// folder moves to an empty folder, and saves a small photo there under each name.
func folder(t *testing.T, names ...string) {
	t.Chdir(t.TempDir())
	for _, name := range names {
		check(t, os.MkdirAll(filepath.Dir(name), 0o777))
		photo := testkit.Photo(t, "astronaut", image.Rect(190, 80, 238, 128))
		_, err := imagefile.Write(t.Context(), name, photo, imagefile.Metadata{}, imagefile.WriteOptions{})
		check(t, err)
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// expect runs a command line, and checks its status and that it printed each of the texts.
// Given none, it must warn of nothing.
func expect(t *testing.T, line string, status int, texts ...string) {
	t.Helper()
	var printed, warned bytes.Buffer
	got := run(t.Context(), strings.Fields(line), console{&printed, io.MultiWriter(&printed, &warned)})
	if got != status || len(texts) == 0 && warned.Len() > 0 ||
		slices.ContainsFunc(texts, func(text string) bool { return !strings.Contains(printed.String(), text) }) {
		t.Errorf("%s: want status %d and %q, got %d and %q", line, status, texts, got, printed.String())
	}
}

func expectFiles(t *testing.T, pattern string, want ...string) {
	t.Helper()
	if got, _ := filepath.Glob(pattern); !slices.Equal(got, want) {
		t.Errorf("%s matches %q, want %q", pattern, got, want)
	}
}

func read(t *testing.T, path string) *imagefile.File {
	t.Helper()
	file, err := imagefile.Read(path)
	check(t, err)
	return file
}

func TestHelpComesFromTheTable(t *testing.T) {
	expect(t, "--version", 0, plugin.Version)
	for _, task := range plugin.Tasks() {
		expect(t, "--help", 0, task.Name, task.Help)
		for _, p := range task.Params {
			expect(t, task.Name+" --help", 0, "--"+p.Name)
		}
	}
	expect(t, "help degrade deblur", 0, "--shake")
	expect(t, "devices", 0, "cpu       available", "directml  unavailable")
}

func TestUsageErrors(t *testing.T) {
	folder(t, "a.png", "b.png")
	for line, text := range map[string]string{
		"":                                           "name a task",
		"sharpen a.png":                              "unknown task",
		"denoise":                                    "at least one input",
		"denoise a.png --scale 2":                    "see flowrestore denoise --help",
		"denoise a.png -t 2":                         "from 0 to 1",
		"denoise a.png --noise -1":                   "from 0 to 255",
		"denoise a.png --device abacus":              "one of auto, cpu",
		"deblur a.png --motion 3 --kernel b.png":     "give only one",
		"denoise a.png b.png -o c.png":               "must be a folder",
		"denoise a.png -o c.heic":                    "c.heic",
		"denoise a.png -t half":                      "write a number",
		"denoise a.png --force=maybe":                "true or false",
		"denoise a.png --photons 1,000":              "decimal point",
		"sweep denoise a.png -t 0,5":                 "as in -t 0,0.5,1",
		"denoise a.png --output-quality 0":           "from 1 to 100",
		"upscale a.png --scale 2,5":                  "\"2.5\", but must be a whole number from 2 to 8\n",
		"upscale a.png --width 1,000,000":            "must be a whole number from 2 to 131072\n",
		"denoise a.png --force --skip-existing":      "give only one",
		"denoise a.png --keep-time -o -":             "needs files",
		"completion tcsh":                            "bash, zsh, fish",
		"denoise - a.png":                            "the only input",
		"denoise - -o out/":                          "must be a file",
		"denoise . -o -":                             "only one image",
		"degrade inpaint a.png --box 3 -o -":         "must name a file",
		"denoise a.png -o c.png --format jpg":        "contradicts",
		"degrade inpaint a.png --box 3 --random 0.5": "give only one",
	} {
		expect(t, line, exitUsage, text)
	}
	expectFiles(t, "*", "a.png", "b.png")
}

func TestOutputNames(t *testing.T) {
	folder(t, "in/Été 1.JPG", "in/b.tif", "c.png")
	check(t, os.WriteFile("in/notes.txt", nil, 0o600))
	expect(t, "denoise in c.png --noise 9 -o new/out/", 0)
	expectFiles(t, "new/out/*", "new/out/b.tif", "new/out/c.png", "new/out/Été 1.JPG")
	expect(t, "upscale c.png --format tif --steps 1", 0)
	if file := read(t, "c-upscale.tif"); file.Format != imagefile.TIFF || file.Image.Width != 96 {
		t.Errorf("got a %s of width %d", file.Format, file.Image.Width)
	}
}

func TestOtherFormats(t *testing.T) {
	folder(t, "in/a.webp", "in/b.avif")
	expect(t, "degrade denoise in --noise 9 -o out/", 0)
	expectFiles(t, "out/*", "out/a.png", "out/b.avif")
	size := func(flags string) int64 {
		expect(t, "degrade denoise in/a.webp --noise 9 -o c.webp --force "+flags, 0)
		info, err := os.Stat("c.webp")
		check(t, err)
		return info.Size()
	}
	if low, usual := size("--output-quality 20"), size(""); 2*low > usual {
		t.Errorf("%d bytes at quality 20, and %d by default", low, usual)
	}
	expect(t, "degrade denoise in/a.webp --noise 9 -o c.png --output-quality 20", 0, "does nothing for png")
}

func TestRecursive(t *testing.T) {
	folder(t, "in/a.png", "in/1999/a.png", "in/1999/May/b.jpg", "in/.hidden/c.png", "bare/deep/d.png")
	check(t, os.Symlink("..", "in/1999/loop"))
	for range 2 {
		expect(t, "degrade denoise in --noise 9 --recursive -o in/out/ --force", 0)
	}
	expectFiles(t, "in/out/*", "in/out/1999", "in/out/a.png")
	expectFiles(t, "in/out/*/*", "in/out/1999/May", "in/out/1999/a.png")
	expectFiles(t, "in/out/*/*/*", "in/out/1999/May/b.jpg")
	expect(t, "degrade denoise bare --noise 9", exitFailed, "--recursive")
	expect(t, "degrade denoise bare --noise 9 --recursive", 0)
	expectFiles(t, "bare/deep/*", "bare/deep/d-degraded.png", "bare/deep/d.png")
}

func TestDecimalComma(t *testing.T) {
	folder(t, "a.png")
	expect(t, "denoise a.png -t 0.25 --noise 12.5 -o point.png", 0)
	expect(t, "denoise a.png -t 0,25 --noise 12,5 -o comma.png", 0)
	if !bytes.Equal(read(t, "point.png").Image.Pix, read(t, "comma.png").Image.Pix) {
		t.Error("the results differ")
	}
	expect(t, "degrade inpaint a.png --random 0,5", 0)
}

func TestNothingIsOverwrittenWithoutForce(t *testing.T) {
	folder(t, "a.png")
	check(t, os.WriteFile("b.png", []byte("precious"), 0o600))
	expect(t, "denoise a.png -o b.png", exitFailed, "b.png exists", "--force")
	if data, _ := os.ReadFile("b.png"); string(data) != "precious" {
		t.Error("it was overwritten")
	}
	expect(t, "denoise a.png --noise 9 -o b.png --force", 0)
	read(t, "b.png")
}

func TestTwoInputsNeverShareAnOutput(t *testing.T) {
	folder(t, "x/a.png", "y/A.png", "y/a-denoise.png")
	expect(t, "denoise x/a.png y/A.png -o out/ --force", exitFailed, "y/A.png", "also that of x/a.png")
	expectFiles(t, "out/*", "out/a.png")
	expect(t, "denoise y/A.png y/a-denoise.png --force", exitFailed, "is one of the inputs")
}

func TestOneBadFileIsNamedAndTheRestAreDone(t *testing.T) {
	folder(t, "a.png", "z.png")
	check(t, os.WriteFile("bad.png", []byte("not a picture"), 0o600))
	expect(t, "denoise a.png bad.png absent.png z.png -o out/", exitFailed, "bad.png", "absent.png")
	expectFiles(t, "out/*", "out/a.png", "out/z.png")
}

func TestInterruptionLeavesNoFile(t *testing.T) {
	folder(t, "a.png")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var printed bytes.Buffer
	if status := run(ctx, []string{"denoise", "a.png"}, console{&printed, &printed}); status != exitInterrupted {
		t.Errorf("status %d: %s", status, &printed)
	}
	expectFiles(t, "*", "a.png")
}

func TestDegradeSavesWhatUndoesIt(t *testing.T) {
	folder(t, "a.png")
	for _, lines := range [][2]string{
		{"degrade deblur a.png --shake 9 --noise 2", "deblur b.png --kernel b-kernel.png --noise 2"},
		{"degrade inpaint a.png --strokes 4", "inpaint b.png --mask b-mask.png"},
		{"degrade inpaint a.png --random 0.5", "inpaint b.png --mask b-mask.png"},
		{"degrade inpaint a.png --box 6", "inpaint b.png --mask b-mask.png"},
	} {
		expect(t, lines[0]+" -o b.png --force", 0)
		expect(t, lines[1]+" -t 0 -o c.png --force", 0)
		clean := read(t, "a.png").Image
		if before, after := score.PSNR(read(t, "b.png").Image, clean), score.PSNR(read(t, "c.png").Image, clean); after < before+3 {
			t.Errorf("%s: from %.1f to %.1f dB", lines[0], before, after)
		}
	}
}

func TestWhatWasFoundRepeatsTheResult(t *testing.T) {
	folder(t)
	photo := testkit.Photo(t, "astronaut", image.Rect(120, 220, 280, 380))
	_, err := imagefile.Write(t.Context(), "a.png", photo, imagefile.Metadata{}, imagefile.WriteOptions{})
	check(t, err)
	for _, lines := range [][3]string{
		{"degrade deblur a.png --defocus 4 --noise 1", "deblur b.png --steps 2", "deblur b.png --steps 2 --kernel found.png"},
		{"degrade inpaint a.png --box 5", "dust b.png --amount 1 -t 0", "inpaint b.png --mask found.png --steps 1 -t 0"},
	} {
		expect(t, lines[0]+" -o b.png --force", 0)
		expect(t, lines[1]+" --save-found found.png -o c.png --force", 0, " pixels")
		expect(t, lines[2]+" -o d.png --force", 0)
		if first := read(t, "c.png").Image; !bytes.Equal(first.Pix, read(t, "d.png").Image.Pix) || bytes.Equal(first.Pix, read(t, "b.png").Image.Pix) {
			t.Errorf("%s changes nothing, or %s does not repeat it", lines[1], lines[2])
		}
	}
	expect(t, "dust b.png --save-found found.png -o e.png", exitFailed, "found.png")
}

func TestSweep(t *testing.T) {
	folder(t, "a.png")
	expect(t, "degrade denoise a.png --noise 30 -o b.png", 0)
	expect(t, "sweep denoise b.png --noise 30 --clean a.png -t 0,1 -o out", 0, "b-sheet.png")
	expectFiles(t, "out/*", "out/b-plot.png", "out/b-sheet.png", "out/b-sweep.csv")
	data, err := os.ReadFile("out/b-sweep.csv")
	check(t, err)
	rows, err := csv.NewReader(bytes.NewReader(data)).ReadAll()
	if check(t, err); len(rows) != 3 || rows[2][0] != "1" || rows[1][1] <= rows[2][1] {
		t.Errorf("t=0 should have the higher PSNR: %q", rows)
	}
	if sheet := read(t, "out/b-sheet.png").Image; sheet.Width < 4*48 || sheet.Height <= 48 {
		t.Errorf("the sheet is %dx%d", sheet.Width, sheet.Height)
	}
	expect(t, "sweep upscale b.png --clean a.png", exitFailed, "a.png is 48x48 but the result is 96x96")
}

func TestAFolderCanBeRestoredAgain(t *testing.T) {
	folder(t, "in/a.png")
	expect(t, "denoise in --noise 9", 0)
	check(t, os.WriteFile("in/raw.NEF", nil, 0o666))
	expect(t, "denoise in --noise 9 --force -t 1", 0, "raw.NEF: skipped")
	expectFiles(t, "in/*.png", "in/a-denoise.png", "in/a.png")
}

func TestTheMaskIsKeptAndAnEmptyOneIsNoticed(t *testing.T) {
	folder(t, "a.png")
	expect(t, "degrade inpaint a.png --random 0 -o b.png", 0)
	expect(t, "inpaint a.png --mask b-mask.png -o b-mask.png --force", 1, "one of the inputs")
	expect(t, "inpaint a.png --mask b-mask.png", 0, "left alone: the mask is empty; it must be white")
}

func TestDejpegSeesThroughASecondSave(t *testing.T) {
	folder(t)
	clean := testkit.Photo(t, "astronaut", image.Rect(128, 16, 320, 208))
	_, err := imagefile.Write(t.Context(), "a.png", clean, imagefile.Metadata{}, imagefile.WriteOptions{})
	check(t, err)
	expect(t, "degrade dejpeg a.png --quality 12 -o twice.jpg", 0)
	expect(t, "dejpeg twice.jpg -t 0 -o b.png", 0)
	if before, after := score.PSNR(read(t, "twice.jpg").Image, clean), score.PSNR(read(t, "b.png").Image, clean); after < before+1 {
		t.Errorf("from %.2f dB to %.2f", before, after)
	}
}
