package main

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"flowrestore/plugin"
)

// step is a task, and the values of its parameters other than pictures and the engine's, which are flags.
type step struct {
	plugin.Task
	values map[string]string
}

// addThenFlag adds --then, and flags for the pictures that only a later step might take.
func (o *options) addThenFlag() {
	o.flags.StringArray("then", nil, "Run another task on the result, such as --then \"upscale scale=2\". Give it as often as you like. (`STEP`)")
	for _, task := range plugin.Tasks() {
		for _, p := range task.Params {
			if p.Type == plugin.ImageParam && o.flags.Lookup(p.Name) == nil {
				o.flags.String(p.Name, "", "")
				o.flags.Lookup(p.Name).Hidden = true
			}
		}
	}
}

func isWholeCalls(p plugin.Param) bool { return p.Type == plugin.ImageParam || p.Engine }

// readSteps gathers the first step from the flags, and the others from --then.
func (o *options) readSteps() error {
	o.steps = []step{{o.task, map[string]string{}}}
	for _, p := range o.task.Params {
		if o.flags.Changed(p.Name) && !isWholeCalls(p) {
			o.steps[0].values[p.Name] = o.value(p.Name)
		}
	}
	var later []string
	if flag := o.flags.Lookup("then"); flag != nil {
		later = flag.Value.(interface{ GetSlice() []string }).GetSlice()
	}
	if len(later) == 0 {
		return nil
	}
	written, err := plugin.Steps(o.task.Name + " then " + strings.Join(later, " then "))
	if err != nil {
		return usageError{err}
	}
	tasks := plugin.Tasks()
	for _, w := range written[1:] {
		s := step{tasks[slices.IndexFunc(tasks, func(t plugin.Task) bool { return t.Name == w.Task })], map[string]string{}}
		for i, name := range w.Names {
			switch p, _ := s.param(name); {
			case !isWholeCalls(p):
				s.values[name] = w.Values[i]
			case o.flags.Changed(name) && o.value(name) != w.Values[i]:
				return badUsage("%s is given twice, but a call takes only one", name)
			default:
				_ = o.flags.Set(name, w.Values[i]) // It takes any text.
			}
		}
		o.steps = append(o.steps, s)
	}
	return nil
}

func (s step) param(name string) (plugin.Param, bool) {
	if i := slices.IndexFunc(s.Params, func(p plugin.Param) bool { return p.Name == name }); i >= 0 {
		return s.Params[i], true
	}
	return plugin.Param{}, false
}

func (o *options) taskNames() (names []string) {
	for _, s := range o.steps {
		names = append(names, s.Name)
	}
	return names
}

// pictures lists the flags that were given, and name a picture.
func (o *options) pictures() (names []string) {
	for _, task := range plugin.Tasks() {
		for _, p := range task.Params {
			if p.Type == plugin.ImageParam && o.flags.Changed(p.Name) && !slices.Contains(names, p.Name) {
				names = append(names, p.Name)
			}
		}
	}
	return names
}

func quoted(name, value string) string {
	return fmt.Sprintf(` "%s"`, strings.ReplaceAll(name+"="+value, `"`, `""`))
}

func (s step) String() string {
	text := s.Name
	for _, name := range slices.Sorted(maps.Keys(s.values)) {
		value := s.values[name]
		if p, known := s.param(name); known && (p.Type == plugin.NumberParam || p.Type == plugin.IntegerParam) {
			value = withPoint(value)
		}
		text += quoted(name, value)
	}
	return text
}

func (o *options) taskString() string {
	var steps []string
	for _, s := range o.steps {
		steps = append(steps, s.String())
	}
	return strings.Join(steps, " then ")
}

// load checks the parameters, as far as that can be done without an input, and reads the pictures among them.
func (o *options) load(t float64) error {
	left := o.pictures()
	for i, s := range o.steps {
		// Two pixels a side suit every task. Whether a size is too large depends on the real input's shape.
		stand := &plugin.Image{Pix: make([]byte, 4), Width: 2, Height: 2, Channels: 1}
		trial := plugin.Request{Image: stand, Task: s.String(), T: t, Images: map[string]*plugin.Image{}}
		for _, p := range s.Params {
			if at := slices.Index(left, p.Name); at >= 0 {
				trial.Images[p.Name], left = stand, slices.Delete(left, at, at+1)
			} else if i == 0 && p.Engine && o.flags.Changed(p.Name) {
				trial.Task += quoted(p.Name, o.value(p.Name))
			}
		}
		switch _, err := plugin.OutputShape(trial); {
		case err == nil || errors.Is(err, plugin.ErrLimit):
		case len(o.steps) > 1:
			return badUsage("step %d (%s): %w", i+1, s.Name, err)
		default:
			return usageError{err}
		}
	}
	if len(left) > 0 {
		return badUsage("--%s is of no use to %s", left[0], strings.Join(o.taskNames(), " or "))
	}
	for _, name := range o.pictures() {
		file, err := o.read(o.value(name))
		if err != nil {
			return fmt.Errorf("--%s: %w", name, err)
		}
		o.images[name] = file.Image
	}
	return nil
}
