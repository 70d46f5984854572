package main

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"flowrestore/cmd/flowrestore/internal/imagefile"
	"flowrestore/plugin"
)

const helpWidth = 100

const onlyFirstPage = "only the first page was read"

// options is a command line for one task. Its parameters' flags come from the task table.
type options struct {
	flags        *pflag.FlagSet
	task         plugin.Task
	usage        string
	console      console
	output       string
	format       string
	found        string
	quality      number // 0 unless given
	force        bool
	recursive    bool
	skipExisting bool
	keepTime     bool
	linear       bool
	images       map[string]*plugin.Image
}

// newTool starts a command line that has no flags yet.
func newTool(usage string, c console) *options {
	o := &options{flags: pflag.NewFlagSet("flowrestore", pflag.ContinueOnError), usage: usage, console: c, images: map[string]*plugin.Image{}}
	o.flags.SortFlags = false
	o.flags.SetOutput(io.Discard)
	return o
}

func (o *options) addLinearFlag() {
	o.flags.BoolVar(&o.linear, "linear", false, "The pixels are linear light. Left out, the file's profile says.")
}

// newOptions starts on args, which begin with the task's name. The caller may add flags.
func newOptions(usage string, args []string, wanted func(plugin.Param) bool, c console) (*options, error) {
	o := newTool(usage, c)
	var names []string
	for _, task := range plugin.Tasks() {
		if names = append(names, task.Name); len(args) > 0 && args[0] == task.Name {
			o.task = task
		}
	}
	switch {
	case len(args) == 0:
		return nil, badUsage("name a task: %s", strings.Join(names, ", "))
	case args[0] == "-h" || args[0] == "--help":
		c.print("Usage: flowrestore %s\n\nTASK is one of %s. Add --help after it for its flags.\n", usage, strings.Join(names, ", "))
		return nil, pflag.ErrHelp
	case o.task.Name == "":
		return nil, badUsage("unknown task %q; the tasks are %s", args[0], strings.Join(names, ", "))
	}
	for _, p := range o.task.Params {
		if wanted(p) {
			o.flags.String(p.Name, "", describe(p, strings.HasPrefix(usage, "degrade")))
		}
	}
	o.addLinearFlag()
	o.flags.BoolVar(&o.force, "force", false, "Overwrite files that exist.")
	return o, nil
}

func everyParam(plugin.Param) bool { return true }

func describe(p plugin.Param, degrading bool) string {
	switch p.Type {
	case plugin.ImageParam, plugin.TextParam:
		return p.Help + " (`FILE`)"
	case plugin.ChoiceParam:
		return fmt.Sprintf("%s (`NAME`: %s; default %s)", p.Help, strings.Join(p.Choices, ", "), p.Choices[0])
	}
	absent := ""
	if p.Estimated && !degrading {
		absent = "; default: estimated"
	} else if !p.Optional {
		absent = fmt.Sprintf("; default %g", p.Default)
	}
	return fmt.Sprintf("%s (`N`: %s to %s%s)", p.Help, strconv.FormatFloat(p.Min, 'f', -1, 64), strconv.FormatFloat(p.Max, 'f', -1, 64), absent)
}

// parse reads the flags, and returns the other arguments.
func (o *options) parse(args []string, c console) ([]string, error) {
	err := o.flags.Parse(args[1:])
	usage := strings.Replace(o.usage, "TASK", o.task.Name, 1)
	if errors.Is(err, pflag.ErrHelp) {
		c.print("Usage: flowrestore %s\n\n%s\n\n%s", usage, o.task.Help, o.flags.FlagUsagesWrapped(helpWidth))
		return nil, helpShown{err, o}
	}
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok && invalid.GetFlag().Value.Type() == "bool" {
		err = fmt.Errorf("--%s is %q, but must be true or false, or stand alone", invalid.GetFlag().Name, invalid.GetValue())
	}
	if err == nil && o.flags.NArg() == 0 {
		err = errors.New("name at least one input")
	}
	if err != nil {
		return nil, badUsage("%w; see flowrestore %s --help", err, usage[:strings.Index(usage, o.task.Name)]+o.task.Name)
	}
	return o.flags.Args(), nil
}

func (o *options) value(name string) string {
	value, _ := o.flags.GetString(name)
	return value
}

// taskString writes out the flags that were given, with or without the engine's.
func (o *options) taskString(engine bool) string {
	text := o.task.Name
	for _, p := range o.task.Params {
		if o.flags.Changed(p.Name) && p.Type != plugin.ImageParam && (engine || !p.Engine) {
			value := o.value(p.Name)
			if p.Type == plugin.NumberParam || p.Type == plugin.IntegerParam {
				value = withPoint(value)
			}
			text += fmt.Sprintf(` %s="%s"`, p.Name, strings.ReplaceAll(value, `"`, `""`))
		}
	}
	return text
}

// load checks the parameters, as far as that can be done without an input, and reads the images
// among them.
func (o *options) load(t float64) error {
	// Two pixels a side suit every task. Whether a size is too large depends on the real input's shape.
	stand := &plugin.Image{Pix: make([]byte, 4), Width: 2, Height: 2, Channels: 1}
	trial := plugin.Request{Image: stand, Task: o.taskString(true), T: t, Images: map[string]*plugin.Image{}}
	for _, p := range o.task.Params {
		if p.Type == plugin.ImageParam && o.flags.Changed(p.Name) {
			trial.Images[p.Name] = stand
		}
	}
	if _, err := plugin.OutputShape(trial); err != nil && !errors.Is(err, plugin.ErrLimit) {
		return usageError{err}
	}
	for name := range trial.Images {
		file, err := o.read(o.value(name))
		if err != nil {
			return fmt.Errorf("--%s: %w", name, err)
		}
		o.images[name] = file.Image
	}
	return nil
}

// read reads a file that is not part of a batch, and reports its warnings.
func (o *options) read(path string) (*imagefile.File, error) {
	file, err := imagefile.Read(path)
	if err != nil {
		return nil, err
	}
	if o.console.warn(path, file.Warnings); file.More {
		o.console.warn(path, []string{onlyFirstPage})
	}
	return file, nil
}

func (o *options) openEngine() (*plugin.Engine, error) {
	threads, _ := strconv.ParseFloat(o.value("threads"), 64)
	return plugin.OpenEngine(plugin.EngineOptions{Model: o.value("model"), Device: o.value("device"), Threads: int(threads)})
}

func (o *options) request(file *imagefile.File, t float64) plugin.Request {
	linear := o.linear
	if !o.flags.Changed("linear") {
		linear = file.Metadata.Linear()
	}
	return plugin.Request{Image: file.Image, Task: o.taskString(false), T: t, Linear: linear, Images: o.images, JPEG: file.Quantisation}
}
