// Package atomicfile writes a file so that it appears whole or not at all.
package atomicfile

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// bufferSize also bounds how much is written between two looks at the context.
const bufferSize = 256 << 10

// A draft is a file in the destination's folder that does not have its final name yet.
type draft interface {
	file() *os.File
	// publish gives the draft its name. Unless overwrite is set, it fails if the name is taken.
	publish(path string, overwrite bool) error
	// discard releases the draft, and removes it unless it was published.
	discard()
}

// Write creates the file at path from what write produces. On any failure the path is left as it
// was. If the path is taken and overwrite is not set, the error matches fs.ErrExist.
func Write(ctx context.Context, path string, overwrite bool, write func(io.Writer) error) error {
	return writeThrough(ctx, newDraft, path, overwrite, write)
}

func writeThrough(ctx context.Context, create func(folder string) (draft, error),
	path string, overwrite bool, write func(io.Writer) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	path, existing, err := destination(path, overwrite)
	if err != nil {
		return err
	}
	pending, err := create(filepath.Dir(path))
	if err != nil {
		return withoutPath(err)
	}
	defer pending.discard()
	if existing != nil {
		// Before any content, so that a private photo is never readable under a temporary name.
		inheritAccess(pending.file(), existing)
	}
	if err := fill(ctx, pending.file(), write); err != nil {
		return err
	}
	return withoutPath(pending.publish(path, overwrite))
}

// destination returns the name to write, past any symbolic link, and the file now there, if any.
func destination(path string, overwrite bool) (string, fs.FileInfo, error) {
	if _, err := os.Lstat(path); errors.Is(err, fs.ErrNotExist) {
		return path, nil, nil
	} else if err != nil {
		return "", nil, withoutPath(err)
	}
	if !overwrite {
		return "", nil, fs.ErrExist
	}
	existing, err := os.Stat(path)
	if err != nil || !existing.Mode().IsRegular() {
		return "", nil, errors.New("a folder, device or broken link has that name: choose another")
	}
	path, err = filepath.EvalSymlinks(path)
	return path, existing, withoutPath(err)
}

func fill(ctx context.Context, file *os.File, write func(io.Writer) error) error {
	buffered := bufio.NewWriterSize(cancellableWriter{ctx, file}, bufferSize)
	if err := write(buffered); err != nil {
		return err
	}
	if err := buffered.Flush(); err != nil {
		return err
	}
	// Some file systems report a full disk only here, and a power cut must not leave a name
	// without its content.
	if err := file.Sync(); err != nil && !errors.Is(err, errors.ErrUnsupported) {
		return withoutPath(err)
	}
	return ctx.Err()
}

type cancellableWriter struct {
	ctx  context.Context
	file *os.File
}

func (w cancellableWriter) Write(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := w.file.Write(p)
	return n, withoutPath(err)
}

// withoutPath drops the draft's name, which means nothing to the user, from a system error.
func withoutPath(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	} else if linkError, ok := errors.AsType[*os.LinkError](err); ok {
		err = linkError.Err
	}
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("its folder is missing: %w", err)
	}
	return err
}
