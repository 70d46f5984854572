package atomicfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// unnamedDraft is in no folder listing until it is complete, so even a kill leaves nothing.
type unnamedDraft struct{ handle *os.File }

func newDraft(folder string) (draft, error) {
	handle, err := os.OpenFile(folder, os.O_WRONLY|unix.O_TMPFILE, 0o666)
	if err != nil {
		return newNamedDraft(folder) // FAT and most network file systems have no unnamed files.
	}
	unnamed := unnamedDraft{handle}
	if _, err := os.Stat(unnamed.procPath()); err != nil {
		unnamed.discard()
		return newNamedDraft(folder)
	}
	return unnamed, nil
}

// procPath is the only way for an unprivileged process to link an open file on every kernel.
func (d unnamedDraft) procPath() string { return fmt.Sprintf("/proc/self/fd/%d", d.handle.Fd()) }

func (d unnamedDraft) link(path string) error {
	return unix.Linkat(unix.AT_FDCWD, d.procPath(), unix.AT_FDCWD, path, unix.AT_SYMLINK_FOLLOW)
}

func (d unnamedDraft) file() *os.File { return d.handle }

func (d unnamedDraft) publish(path string, overwrite bool) error {
	if err := d.link(path); !overwrite || !errors.Is(err, fs.ErrExist) {
		return err
	}
	// A link never replaces a file; only a rename does.
	temporary := temporaryName(filepath.Dir(path))
	if err := d.link(temporary); err != nil {
		return err
	}
	err := os.Rename(temporary, path)
	if err != nil {
		_ = os.Remove(temporary)
	}
	return err
}

func (d unnamedDraft) discard() { _ = d.handle.Close() }
