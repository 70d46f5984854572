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
	"sync"

	"flowrestore/internal/fault"
	"flowrestore/internal/network/onnx"
)

const modelEnding = ".onnx"

// Folder returns where the user's models are kept, which need not exist.
func Folder() (string, error) {
	if folder := onnx.Getenv("FLOWRESTORE_MODELS"); folder != "" {
		return folder, nil
	}
	settings, err := os.UserConfigDir()
	return filepath.Join(settings, "flowrestore", "models"), err
}

// inFolder returns the file that a model of that name would have.
func inFolder(name string) (string, error) {
	if name != filepath.Base(name) || !filepath.IsLocal(name) {
		return "", fault.New(fault.ErrArgument, "%q is not a model's name", name)
	}
	folder, err := Folder()
	return filepath.Join(folder, name+modelEnding), err
}

// Locate returns the file that a parameter stands for: itself if that exists, and else the model of that name, if there is one.
func Locate(nameOrFile string) string {
	isFile := func(path string) bool {
		info, err := os.Stat(path)
		return err == nil && !info.IsDir()
	}
	if path, err := inFolder(nameOrFile); err == nil && !isFile(nameOrFile) && isFile(path) {
		return path
	}
	return nameOrFile
}

// Kinds is a set of the uses that a model can have.
type Kinds uint32

// The values are those of the header's FR_PARAM_..._MODEL.
const (
	PictureModel Kinds = 512 << iota // makes a picture from a picture
	FillModel                        // makes one from a picture and a mask
	FaceModel                        // restores an aligned face
)

// Entry describes a model, by its inputs and outputs alone.
type Entry struct {
	Name, Use string
	Bytes     int
	Kinds     Kinds // none for a flow map, or for what cannot be used
}

// Describe reads a model's file.
func Describe(file string) (Entry, error) {
	outline, err := fileSource(file).Outline()
	return entryOf(file, outline), err
}

func entryOf(file string, outline onnx.Outline) Entry {
	return Entry{Name: strings.TrimSuffix(filepath.Base(file), filepath.Ext(file)), Use: useOf(outline), Bytes: outline.Bytes, Kinds: kindsOf(outline)}
}

// listed has the Entry of each version of a file that List has read, since a model can have hundreds of megabytes.
var listed sync.Map

// List describes the models in the folder, without running any.
func List() (entries []Entry, err error) {
	folder, err := Folder()
	if err != nil {
		return nil, err
	}
	files, err := os.ReadDir(folder)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	for _, file := range files {
		if strings.HasSuffix(file.Name(), modelEnding) {
			entries = append(entries, listedEntry(filepath.Join(folder, file.Name())))
		}
	}
	return entries, err
}

func listedEntry(path string) Entry {
	file := version{path: path}
	if info, err := os.Stat(path); err == nil {
		file.modified = info.ModTime()
	}
	if entry, known := listed.Load(file); known {
		return entry.(Entry)
	}
	entry, unusable := Describe(path)
	if unusable != nil {
		entry.Use = unusable.Error()
	} else {
		listed.Store(file, entry)
	}
	return entry
}

// kindsOf takes any model that keeps one square size for a restorer of faces too: nothing else in a file tells them apart.
func kindsOf(outline onnx.Outline) Kinds {
	pictures := slices.DeleteFunc(slices.Clone(outline.Inputs), func(p onnx.Port) bool { return len(p.Shape) != 4 })
	others := len(outline.Inputs) - len(pictures)
	switch {
	case len(pictures) == 2 && others == 0:
		return FillModel
	case len(pictures) == 1 && others == 1 && slices.ContainsFunc(outline.Inputs, isNumber):
		return FaceModel
	case len(pictures) != 1 || others > 0 || len(outline.Outputs) == 0:
		return 0
	}
	takes, gives := pictures[0].Shape, outline.Outputs[0].Shape
	if side := takes[3]; side > 0 && takes[2] == side && (len(gives) != 4 || gives[3] == 0 || gives[3] == side) {
		return PictureModel | FaceModel
	}
	return PictureModel
}

func isFlowMap(outline onnx.Outline) bool {
	names := map[string]bool{}
	for _, port := range outline.Inputs {
		names[port.Name] = true
	}
	return names["x"] && names["s"] && names["t"]
}

func useOf(outline onnx.Outline) string {
	const forPictures, forFaces = "detail-model, in upscale, auto, denoise and deblur", "face-model, in auto, upscale and oldphoto"
	switch kinds := kindsOf(outline); {
	case isFlowMap(outline):
		return "model, in any task"
	case kinds == FillModel:
		return "detail-model, in inpaint"
	case kinds == FaceModel:
		return forFaces
	case kinds&FaceModel != 0:
		return forPictures + "; or, if it is for faces, " + forFaces
	}
	return forPictures
}

// Add copies a model into the folder, if it runs from there.
func Add(ctx context.Context, file string, replace bool, threads int) (Entry, error) {
	return AddAs(ctx, file, ^Kinds(0), replace, threads)
}

// AddAs is like Add. A model that may be of several kinds is tried only as those that are wanted.
func AddAs(ctx context.Context, file string, wanted Kinds, replace bool, threads int) (Entry, error) {
	source := fileSource(file)
	outline, err := source.Outline()
	if err != nil {
		return Entry{}, err
	}
	entry := entryOf(file, outline)
	path, err := inFolder(entry.Name)
	if err != nil {
		return entry, err
	}
	if _, err := os.Stat(path); err == nil && !replace {
		return entry, fault.New(fault.ErrArgument, "there is a model named %s already", entry.Name)
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return entry, err
	}
	aside, err := os.MkdirTemp(filepath.Dir(path), ".adding")
	if err != nil {
		return entry, err
	}
	defer func() { _ = os.RemoveAll(aside) }()
	trial := filepath.Join(aside, filepath.Base(path))
	data, err := source.Read()
	if err == nil {
		err = os.WriteFile(trial, data, 0o666)
	}
	if err != nil {
		return entry, err
	}
	if err := tryOut(ctx, trial, isFlowMap(outline), entry.Kinds&wanted, threads); err != nil {
		return entry, cmp.Or(ctx.Err(), fault.New(fault.ErrModel, "%s", strings.ReplaceAll(err.Error(), trial, file)))
	}
	return entry, os.Rename(trial, path)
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
