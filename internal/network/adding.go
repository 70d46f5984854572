package network

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"flowrestore/internal/fault"
	"flowrestore/internal/network/onnx"
)

// Add copies a model into the folder, with the restore model that it names, if it runs from there.
func Add(ctx context.Context, file string, replace bool, threads int) (Entry, error) {
	return AddAs(ctx, file, ^Kinds(0), replace, threads)
}

// AddAs is like Add. A model that may be of several kinds is tried only as those that are wanted.
func AddAs(ctx context.Context, file string, wanted Kinds, replace bool, threads int) (Entry, error) {
	outline, err := fileSource(file).Outline()
	if err != nil {
		return Entry{}, err
	}
	entry := entryOf(file, outline)
	path, err := inFolder(entry.Name)
	if err != nil {
		return entry, err
	}
	folder, parts := filepath.Dir(path), []part{{filepath.Clean(file), filepath.Base(path)}}
	if m, err := parseManifest(file, 0, ours(outline.Metadata)); err == nil && m.restoreFile != "" { // The trial reports an error.
		parts = slices.Compact(append(parts, part{filepath.Join(filepath.Dir(file), m.restoreFile), m.restoreFile}))
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return entry, err
	}
	aside, err := os.MkdirTemp(folder, ".adding")
	if err != nil {
		return entry, err
	}
	defer func() { _ = os.RemoveAll(aside) }()
	for _, p := range parts {
		if _, err := os.Stat(filepath.Join(folder, p.name)); err == nil && !replace {
			return entry, fault.New(fault.ErrArgument, "there is a model named %s already", strings.TrimSuffix(p.name, modelEnding))
		}
		if err := p.copyInto(aside); err != nil {
			return entry, err
		}
	}
	trial := filepath.Join(aside, parts[0].name)
	if err := tryOut(ctx, trial, isFlowMap(outline), entry.Kinds&wanted, threads); err != nil {
		return entry, cmp.Or(ctx.Err(), fault.New(fault.ErrModel, "%s", strings.ReplaceAll(err.Error(), trial, file)))
	}
	for _, p := range slices.Backward(parts) { // so that the first is never there without the second
		if err := os.Rename(filepath.Join(aside, p.name), filepath.Join(folder, p.name)); err != nil {
			return entry, err
		}
	}
	return entry, nil
}

// part is one of a model's files, and its name in the folder.
type part struct{ file, name string }

func (p part) copyInto(folder string) error {
	data, err := fileSource(p.file).Read()
	if err != nil {
		return fault.New(fault.ErrModel, "cannot read a part of the model: %w", err)
	}
	return os.WriteFile(filepath.Join(folder, p.name), data, 0o666)
}

func tryOut(ctx context.Context, path string, flowMap bool, kinds Kinds, threads int) error {
	own := ""
	if flowMap {
		own = path
	}
	s, err := Open(own, onnx.CPU, threads)
	if err != nil {
		return err
	}
	defer s.Close()
	if flowMap {
		_, err = s.Network(Restore)
	}
	if !flowMap && kinds != FaceModel {
		_, err = s.Foreign(ctx, path)
	}
	if kinds == FaceModel || err != nil && kinds&FaceModel != 0 {
		_, err = s.ForeignFace(ctx, path)
	}
	return err
}

// Remove deletes a model from the folder.
func Remove(name string) error {
	path, err := inFolder(name)
	if err == nil {
		err = os.Remove(path)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return fault.New(fault.ErrArgument, "there is no model named %s", name)
	}
	return err
}
