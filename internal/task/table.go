package task

import (
	"context"
	"image"
	"slices"
	"strings"

	"flowrestore/internal/network"
	"flowrestore/internal/network/onnx"
	"flowrestore/internal/picture/raster"
)

// ParamType is the kind of value that a parameter takes. The values are those of fr_param_type.
type ParamType int

// An ImageParam is passed in Request.Images; the others are written in the task string.
const (
	NumberParam ParamType = iota
	IntegerParam
	ChoiceParam
	TextParam
	ImageParam
)

// Param describes a parameter.
type Param struct {
	Name, Label, Help string
	Type              ParamType
	Min, Max          float64
	Default           float64  // of an Optional number, only a value for a dialog to start from
	Choices           []string // the first is the default
	Optional          bool     // leaving it out is not the same as giving its default
	Estimated         bool     // left out, it is measured from the image
	Advanced          bool
	Engine            bool   // it belongs to the engine
	Group             string // at most one of a group may be given
	Needs             string // a parameter that must be given with it

	// What an ImageParam is. One that is none of these is a grey picture that lies over the photo.
	OwnSize   bool // a small picture of its own, such as a kernel
	Marks     bool // white on a part of the photo
	Selection bool // an editor's selection stands in for it
	Holes     bool // what is to be filled; without it, the transparent pixels are
	Strokes   bool // colours, painted on transparency

	Models network.Kinds // of a TextParam that names a model: the kinds that suit it
}

// Task describes a task.
type Task struct {
	Name, Label, Help string
	Params            []Param // its own, then those of every task, then the engine's
	Hidden            bool    // not for an editor's menu
	Finds             string  // the parameter, of any task, that can take what its report has Found; or empty
}

// All lists the tasks.
func All() []Task {
	var all []Task
	for _, t := range rows {
		t.Params = t.params()
		fills := slices.ContainsFunc(t.Params, func(p Param) bool { return p.Holes })
		for i, p := range t.Params {
			t.Params[i].Choices = slices.Clone(p.Choices)
			if fills && p.Models == network.PictureModel {
				t.Params[i].Models = network.FillModel
			}
		}
		all = append(all, t.Task)
	}
	return all
}

// row is a task's description and its recipe.
type row struct {
	Task
	// check, if not nil, refuses what cannot work, before any step has run. It has the shape of the step's input.
	check func(settings, Image, *network.Manifest) error
	// prepare does what needs the whole image, and says how to restore a window of it.
	prepare func(context.Context, *step) (plan, error)
	// compose takes the place of prepare, in a task that is made of others.
	compose func(context.Context, settings, input, workers) (stage, error)
	// degrade does the damage that the task undoes.
	degrade func(*step, *raster.Planes) (*raster.Planes, error)
	// resize, if not nil, returns the result's size for an input of that shape.
	resize    func(settings, Image) (image.Point, error)
	colours   func(settings) bool // if not nil, says whether grey becomes RGB
	stretched bool                // dim pixels are given an ordinary photo's contrast first
	drafts    bool                // most of preparing is the search for faces and age
}

func (t row) params() []Param {
	if t.Hidden { // Fourier magnitudes have no edges.
		return slices.Concat(t.Params, solverParams, engineParams)
	}
	return slices.Concat(t.Params, solverParams, []Param{edgesParam}, engineParams)
}

func rowOf(name string) *row {
	if i := slices.IndexFunc(rows, func(t row) bool { return t.Name == name }); i >= 0 {
		return &rows[i]
	}
	return nil
}

func taskNames() string {
	var names []string
	for _, t := range rows {
		names = append(names, t.Name)
	}
	return strings.Join(names, ", ")
}

// rows is the table. New rows go last, so that each task keeps its index.
var rows []row

// The recipes read the table, so it cannot be a plain initialiser.
func init() {
	rows = []row{denoiseRow, deblurRow, upscaleRow, inpaintRow, dejpegRow, colorizeRow, phaseRow, autoRow, dustRow, descreenRow, defadeRow, oldPhotoRow}
}

var (
	noiseParam = Param{Name: "noise", Label: "Noise", Help: "The noise's standard deviation, on the 0-255 scale.",
		Min: 0, Max: 255, Default: 10, Optional: true, Estimated: true, Group: "noise"}
	photonsParam = Param{Name: "photons", Label: "Photons", Help: "For shot noise: the photon count that white stands for.",
		Min: 1, Max: 100000, Default: 100, Optional: true, Group: "noise"}
)

var solverParams = []Param{
	{Name: "lookahead-map", Label: "Detail map", Help: "A grey image that scales t at each pixel: black stays faithful.",
		Type: ImageParam, Optional: true},
	{Name: "solver", Label: "Solver", Help: "fast takes a few steps; paper is the published Algorithm 1, and much slower.",
		Type: ChoiceParam, Choices: []string{"fast", "paper"}, Advanced: true},
	{Name: "steps", Label: "Steps", Help: "How many times the network runs. Left out, the solver chooses.",
		Type: IntegerParam, Min: 1, Max: 1000, Default: 6, Optional: true, Advanced: true},
	{Name: "seed", Label: "Seed", Help: "The same seed gives the same detail.",
		Type: IntegerParam, Max: 1<<31 - 1, Advanced: true},
}

var engineParams = []Param{
	{Name: "device", Label: "Device", Help: "Where the network runs. auto takes a GPU that works and is faster.",
		Type: ChoiceParam, Choices: DeviceNames(), Advanced: true, Engine: true},
	{Name: "model", Label: "Model", Help: "An ONNX flow map to use in place of the built-in one: a file, or a name from the models folder.",
		Type: TextParam, Optional: true, Advanced: true, Engine: true},
	{Name: "threads", Label: "Threads", Help: "How many CPU threads to use; 0 means one for each core.",
		Type: IntegerParam, Max: MostThreads, Advanced: true, Engine: true},
}

// MostThreads is the most that an engine may be given.
const MostThreads = 256

// DeviceNames lists what the parameter device may be.
func DeviceNames() []string {
	names := []string{"auto", onnx.CPU}
	for _, provider := range onnx.Providers {
		names = append(names, provider.Name)
	}
	return names
}
