package atomicfile

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
)

// eachDraft runs a test with this system's best kind of draft and with the portable one.
func eachDraft(t *testing.T, test func(t *testing.T, path string, write writeFunc)) {
	for name, create := range map[string]func(string) (draft, error){"best": newDraft, "named": newNamedDraft} {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "out")
			test(t, path, func(ctx context.Context, overwrite bool, content func(io.Writer) error) error {
				return writeThrough(ctx, create, path, overwrite, content)
			})
		})
	}
}

type writeFunc func(ctx context.Context, overwrite bool, content func(io.Writer) error) error

func text(content string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, content)
		return err
	}
}

func wantResult(t *testing.T, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Fatalf("error is %v, want %v", got, want)
	}
}

// wantOnly checks that the folder holds just this file or, if content is "", nothing.
func wantOnly(t *testing.T, path, content string) {
	t.Helper()
	data, _ := os.ReadFile(path)
	if entries, _ := os.ReadDir(filepath.Dir(path)); string(data) != content || len(entries) != min(len(content), 1) {
		t.Fatalf("the folder holds %v and the file %.20q, want only %q", entries, data, content)
	}
}

func TestReplacesOnlyWhenAsked(t *testing.T) {
	eachDraft(t, func(t *testing.T, path string, write writeFunc) {
		wantResult(t, write(t.Context(), false, text("first")), nil)
		wantResult(t, write(t.Context(), false, text("second")), fs.ErrExist)
		wantOnly(t, path, "first")
		wantResult(t, write(t.Context(), true, text("third")), nil)
		wantOnly(t, path, "third")
	})
}

func TestKeepsAFileThatAppearsMeanwhile(t *testing.T) {
	eachDraft(t, func(t *testing.T, path string, write writeFunc) {
		rival := func(io.Writer) error { return os.WriteFile(path, []byte("rival"), 0o666) }
		wantResult(t, write(t.Context(), false, rival), fs.ErrExist)
		wantOnly(t, path, "rival")
	})
}

func TestFailureAndCancelChangeNothing(t *testing.T) {
	eachDraft(t, func(t *testing.T, path string, write writeFunc) {
		for _, before := range []string{"", "old"} {
			if before != "" {
				wantResult(t, write(t.Context(), false, text(before)), nil)
			}
			wantResult(t, write(t.Context(), true, func(w io.Writer) error {
				_, _ = w.Write(make([]byte, 2*bufferSize))
				return io.ErrShortWrite
			}), io.ErrShortWrite)
			ctx, cancel := context.WithCancel(t.Context())
			wantResult(t, write(ctx, true, func(w io.Writer) error {
				defer cancel()
				return text("new")(w)
			}), context.Canceled)
			wantOnly(t, path, before)
		}
	})
}

func TestRenameWithoutHardLinks(t *testing.T) {
	from, to := filepath.Join(t.TempDir(), "draft"), filepath.Join(t.TempDir(), "out")
	for _, c := range []struct {
		content string
		want    error
	}{{"first", nil}, {"second", fs.ErrExist}} {
		wantResult(t, os.WriteFile(from, []byte(c.content), 0o666), nil)
		wantResult(t, claimAndRename(from, to), c.want)
		wantOnly(t, to, "first")
	}
}

func TestNeverReplacesAFolder(t *testing.T) {
	if err := Write(t.Context(), t.TempDir(), true, text("new")); err == nil {
		t.Error("no error")
	}
}
