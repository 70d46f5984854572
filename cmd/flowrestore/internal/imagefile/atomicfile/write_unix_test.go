//go:build unix

package atomicfile

import (
	"io"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestKeepsPermissions(t *testing.T) {
	eachDraft(t, func(t *testing.T, path string, write writeFunc) {
		wantResult(t, write(t.Context(), false, text("old")), nil)
		wantResult(t, os.Chmod(path, 0o460), nil)
		wantResult(t, write(t.Context(), true, text("new")), nil)
		if info, err := os.Stat(path); err != nil || info.Mode() != 0o460 {
			t.Errorf("file is %v, with error %v", info, err)
		}
	})
}

func TestWritesThroughASymbolicLink(t *testing.T) {
	target, link := filepath.Join(t.TempDir(), "target"), filepath.Join(t.TempDir(), "link")
	wantResult(t, os.WriteFile(target, []byte("old"), 0o666), nil)
	wantResult(t, os.Symlink(target, link), nil)
	wantResult(t, Write(t.Context(), link, true, text("new")), nil)
	wantOnly(t, target, "new")
}

// A limit on this process's file sizes fails a write part way, as a full disk does.
func TestRunningOutOfRoom(t *testing.T) {
	eachDraft(t, func(t *testing.T, path string, write writeFunc) {
		wantResult(t, write(t.Context(), false, text("old")), nil)
		var usual syscall.Rlimit
		wantResult(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &usual), nil)
		wantResult(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 1 << 20, Max: usual.Max}), nil)
		err := write(t.Context(), true, func(w io.Writer) error {
			_, _ = w.Write(make([]byte, 2<<20)) // The failure must be seen even if it is ignored here.
			return nil
		})
		wantResult(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &usual), nil)
		wantResult(t, err, syscall.EFBIG)
		wantOnly(t, path, "old")
	})
}
