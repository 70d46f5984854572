package atomicfile

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// namedDraft works on every system, but a kill leaves it behind as a hidden file.
type namedDraft struct{ handle *os.File }

func newNamedDraft(folder string) (draft, error) {
	handle, err := createExclusively(temporaryName(folder))
	return namedDraft{handle}, err
}

func temporaryName(folder string) string {
	return filepath.Join(folder, ".flowrestore-"+rand.Text()+".tmp")
}

// createExclusively leaves permissions to the umask, which os.CreateTemp does not.
func createExclusively(path string) (*os.File, error) {
	return os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

func (d namedDraft) file() *os.File { return d.handle }

func (d namedDraft) publish(path string, overwrite bool) error {
	// Windows cannot rename an open file.
	if err := d.handle.Close(); err != nil {
		return err
	}
	if overwrite {
		return os.Rename(d.handle.Name(), path)
	}
	if err := os.Link(d.handle.Name(), path); err == nil || errors.Is(err, fs.ErrExist) {
		return err
	}
	return claimAndRename(d.handle.Name(), path)
}

// claimAndRename renames without replacing where there are no hard links, as on memory cards.
func claimAndRename(from, to string) error {
	claim, err := createExclusively(to)
	if err != nil {
		return err
	}
	if err = claim.Close(); err == nil {
		err = os.Rename(from, to)
	}
	if err != nil {
		_ = os.Remove(to)
	}
	return err
}

func (d namedDraft) discard() {
	_ = d.handle.Close()
	_ = os.Remove(d.handle.Name())
}
