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

// options is a command line. Its parameters' flags come from the task table.
type options struct {
	flags        *pflag.FlagSet
	task         plugin.Task // the first step's
	steps        []step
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
	return o.flags.Args(), o.readSteps()
}

func (o *options) value(name string) string {
	value, _ := o.flags.GetString(name)
	return value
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
	return plugin.Request{Image: file.Image, Task: o.taskString(), T: t, Linear: linear, Images: o.images, JPEG: file.Quantisation}
}
