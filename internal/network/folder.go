package network

import (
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

func isName(text string) bool { return text == filepath.Base(text) && filepath.IsLocal(text) }

// inFolder returns the file that a model of that name would have.
func inFolder(name string) (string, error) {
	if !isName(name) {
		return "", fault.New(fault.ErrArgument, "%q is not a model's name", name)
	}
	folder, err := Folder()
	return filepath.Join(folder, name+modelEnding), err
}

// Locate returns the file that a parameter stands for: itself if that exists, and else the model of that name, if there is one
// among the user's, or among those that were built or installed with the program.
func Locate(nameOrFile string) string {
	isFile := func(path string) bool {
		info, err := os.Stat(path)
		return err == nil && !info.IsDir()
	}
	files := []string{nameOrFile}
	if path, err := inFolder(nameOrFile); err == nil {
		files = append(files, path)
	}
	if home, err := onnx.Home(); err == nil && isName(nameOrFile) {
		files = append(files, filepath.Join(home, "..", "share", "flowrestore", "models", nameOrFile+modelEnding))
	}
	return files[max(slices.IndexFunc(files, isFile), 0)]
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
