package imagefile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
)

// Source is where a file's bytes can be had again. It keeps no file open, since Windows could not
// replace one that is.
type Source struct {
	Info  fs.FileInfo // as it was when the file was first read
	path  string
	piped []byte // all of what can be read only once
}

func openSource(path string) (s *Source, err error) {
	s, handle := &Source{path: path}, os.Stdin
	if path != Standard {
		if handle, err = os.Open(path); err != nil {
			return s, err
		}
		defer func() { _ = handle.Close() }()
	}
	switch s.Info, err = handle.Stat(); {
	case err != nil:
	case s.Info.IsDir():
		err = errors.New("it is a folder, not an image")
	case path == Standard || !s.Info.Mode().IsRegular():
		s.piped, err = readPipe(handle)
	}
	return s, err
}

// readPipe holds the input in memory, since decoders jump about in it. It looks at the start
// first, so that an endless device is refused.
func readPipe(pipe io.Reader) ([]byte, error) {
	var data bytes.Buffer
	if _, err := data.ReadFrom(io.LimitReader(pipe, headSize)); err != nil {
		return nil, err
	}
	if _, _, err := recognise(data.Bytes()); err != nil {
		return nil, err
	}
	_, err := data.ReadFrom(pipe)
	return data.Bytes(), err
}

func (s *Source) use(read func(*io.SectionReader) error) error {
	if s.piped != nil {
		return read(codec.Section(s.piped))
	}
	handle, err := os.Open(s.path)
	if err != nil {
		return err
	}
	defer func() { _ = handle.Close() }()
	if now, err := handle.Stat(); err != nil {
		return err
	} else if now.Size() != s.Info.Size() || !now.ModTime().Equal(s.Info.ModTime()) {
		return errors.New("it was changed while it was being restored")
	}
	return read(io.NewSectionReader(handle, 0, s.Info.Size()))
}

// CopyTo writes the file as it is.
func (s *Source) CopyTo(w io.Writer) error {
	return s.use(func(content *io.SectionReader) error {
		_, err := io.Copy(w, content)
		return err
	})
}

// Is reports whether path leads to this file.
func (s *Source) Is(path string) bool {
	info, err := os.Stat(path)
	return err == nil && path != Standard && os.SameFile(info, s.Info)
}

// failure makes an error name the file, once.
func (s *Source) failure(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	if s.path == Standard {
		return fmt.Errorf("cannot read standard input: %w", err)
	}
	return fmt.Errorf("cannot read %s: %w", s.path, err)
}
