package imagefile

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
	"flowrestore/internal/picture/pixels"
)

var writable = []Format{PNG, JPEG, TIFF, WebP, AVIF}

func encoded(t testing.TB, image *pixels.Image, metadata Metadata, format Format) (data []byte, warnings []string) {
	t.Helper()
	var buffer bytes.Buffer
	warnings, err := Encode(t.Context(), &buffer, image, metadata, WriteOptions{Format: format})
	if err != nil {
		t.Fatal(err)
	}
	return buffer.Bytes(), warnings
}

// decoded bypasses Read, so that a panic is not recovered.
func decoded(t testing.TB, data []byte) *File {
	t.Helper()
	file, err := decodeBytes(data)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func roundTrip(t testing.TB, image *pixels.Image, metadata Metadata, format Format) (file *File, warnings []string) {
	t.Helper()
	data, warnings := encoded(t, image, metadata, format)
	return decoded(t, data), warnings
}

// samples returns the files of a folder of testdata by name; generate.py there says how they were made.
func samples(t testing.TB, folder string) map[string][]byte {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join("testdata", folder, "*"))
	if len(paths) == 0 {
		t.Fatalf("testdata/%s is empty", folder)
	}
	files := map[string][]byte{}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		files[filepath.Base(path)] = data
	}
	return files
}

func isExpectation(name string) bool { return strings.HasSuffix(name, ".want.png") }

// wantWarnings checks that there is one warning for each of the words, in order, and no other.
func wantWarnings(t *testing.T, warnings []string, words ...string) {
	t.Helper()
	matches := len(warnings) == len(words)
	for i := 0; matches && i < len(words); i++ {
		matches = strings.Contains(warnings[i], words[i])
	}
	if !matches {
		t.Errorf("warnings are %q, want ones about %q", warnings, words)
	}
}

func wantError(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("error is %v, want one that says %q", err, words)
	}
}

func decodeBytes(data []byte) (*File, error) { return decode(codec.Section(data), 0) }
