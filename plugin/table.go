package plugin

import (
	"context"
	"image"
	"slices"

	"flowrestore/internal/raster"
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
}

// Task describes a task.
type Task struct {
	Name, Label, Help string
	Params            []Param // its own, then those of every task, then the engine's
	Hidden            bool    // not for an editor's menu
}

// Tasks lists the tasks, in the order for a menu.
func Tasks() []Task {
	var all []Task
	for _, t := range tasks {
		t.Params = t.params()
		for i := range t.Params {
			t.Params[i].Choices = slices.Clone(t.Params[i].Choices)
		}
		all = append(all, t.Task)
	}
	return all
}

// task is a row of the table.
type task struct {
	Task
	// prepare does what needs the whole image, and says how to restore a window of it.
	prepare func(context.Context, *job) (plan, error)
	// degrade does the damage that the task undoes.
	degrade func(*job, *raster.Planes) (*raster.Planes, error)
	// resize, if not nil, returns the result's size.
	resize func(*job) (image.Point, error)
	colour bool // grey becomes RGB
}

func (t task) params() []Param { return slices.Concat(t.Params, solverParams, engineParams) }

var tasks = []task{
	{Task: Task{Name: "denoise", Label: "Denoise", Help: "Remove sensor noise and grain.",
		Params: []Param{noiseParam, photonsParam},
	}, prepare: prepareDenoise, degrade: degradeDenoise},

	{Task: Task{Name: "deblur", Label: "Deblur", Help: "Undo softness, missed focus or camera shake.",
		Params: []Param{
			{Name: "gaussian", Label: "Softness", Help: "The sigma of a Gaussian blur, in pixels.",
				Min: 0, Max: 20, Default: 1, Optional: true, Estimated: true, Group: "blur"},
			{Name: "defocus", Label: "Defocus", Help: "The radius of an out-of-focus disc, in pixels.",
				Min: 0.5, Max: 60, Default: 2, Optional: true, Group: "blur"},
			{Name: "motion", Label: "Motion", Help: "The length of a straight motion blur, in pixels.",
				Min: 1, Max: 200, Default: 7, Optional: true, Group: "blur"},
			{Name: "angle", Label: "Angle", Help: "The motion's direction, in degrees anticlockwise from horizontal.",
				Min: -360, Max: 360, Needs: "motion"},
			{Name: "kernel", Label: "Kernel", Help: "A grey image of how one point of light was spread, centred in it.",
				Type: ImageParam, Optional: true, Group: "blur"},
			noiseParam, photonsParam,
		},
	}, prepare: prepareDeblur, degrade: degradeDeblur},

	{Task: Task{Name: "upscale", Label: "Upscale", Help: "Enlarge, with sharp edges.",
		Params: []Param{
			{Name: "scale", Label: "Scale", Help: "How many times wider and taller.", Type: IntegerParam, Min: 2, Max: 4, Default: 2},
			noiseParam,
		},
	}, prepare: prepareUpscale, degrade: degradeUpscale, resize: upscaledSize},

	{Task: Task{Name: "inpaint", Label: "Fill Selection", Help: "Fill scratches, dust and holes from their surroundings.",
		Params: []Param{
			{Name: "mask", Label: "Mask", Help: "White where to fill. Without one, fully transparent pixels are filled.",
				Type: ImageParam, Optional: true},
		},
	}, prepare: prepareInpaint, degrade: degradeInpaint},

	{Task: Task{Name: "dejpeg", Label: "Remove JPEG Artifacts", Help: "Remove the blocks and ringing of JPEG compression.",
		Params: []Param{
			{Name: "quality", Label: "Quality", Help: "The JPEG quality that the photo was saved at.",
				Type: IntegerParam, Min: 1, Max: 100, Default: 50, Optional: true, Estimated: true},
		},
	}, prepare: prepareDejpeg, degrade: degradeDejpeg},

	{Task: Task{Name: "colorize", Label: "Colorize", Help: "Spread strokes of colour over a grey photo, up to its edges.",
		Params: []Param{
			{Name: "hints", Label: "Colour hints", Help: "Strokes of colour on transparency. Without them the photo stays nearly grey.",
				Type: ImageParam, Optional: true},
		},
	}, prepare: prepareColorize, degrade: degradeColorize, colour: true},

	{Task: Task{Name: "phase", Label: "Phase Retrieval", Help: "Recover an image from its Fourier magnitudes.", Hidden: true},
		prepare: preparePhase, degrade: degradePhase, resize: phaseSize},
}

var (
	noiseParam = Param{Name: "noise", Label: "Noise", Help: "The noise's standard deviation, on the 0-255 scale.",
		Min: 0, Max: 255, Default: 10, Optional: true, Estimated: true, Group: "noise"}
	photonsParam = Param{Name: "photons", Label: "Photons", Help: "For shot noise: the photon count that white stands for.",
		Min: 1, Max: 100000, Default: 100, Optional: true, Group: "noise"}
)

var solverParams = []Param{
	{Name: "lookahead-map", Label: "Lookahead map", Help: "A grey image that scales t at each pixel: black stays faithful.",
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
		Type: ChoiceParam, Choices: deviceNames(), Advanced: true, Engine: true},
	{Name: "model", Label: "Model", Help: "An ONNX flow map to use in place of the built-in one.",
		Type: TextParam, Optional: true, Advanced: true, Engine: true},
	{Name: "threads", Label: "Threads", Help: "How many CPU threads to use; 0 means one for each core.",
		Type: IntegerParam, Max: mostThreads, Advanced: true, Engine: true},
}
