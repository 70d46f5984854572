package atomicfile

import (
	"io"
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"
)

// What is in the folder in mid-write is what a kill would leave.
func TestNothingIsVisibleWhileWriting(t *testing.T) {
	folder, drafts := t.TempDir(), 0
	if probe, err := unix.Open(folder, unix.O_WRONLY|unix.O_TMPFILE, 0o600); err == nil {
		_ = unix.Close(probe)
	} else {
		drafts = 1 // This file system has no unnamed files, so the fallback's hidden one is there.
	}
	path := filepath.Join(folder, "out")
	wantResult(t, Write(t.Context(), path, false, func(w io.Writer) error {
		_, err := w.Write(make([]byte, 2*bufferSize))
		if entries, _ := os.ReadDir(folder); len(entries) != drafts || (drafts == 1 && entries[0].Name() == "out") {
			t.Errorf("the folder holds %v", entries)
		}
		return err
	}), nil)
}
