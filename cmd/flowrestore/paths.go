package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"flowrestore/cmd/flowrestore/internal/imagefile"
)

// item is an input and where its result goes.
type item struct {
	input, output string
	subfolder     string // of the folder that was named
	listed        bool   // found in a folder, not named
	done          bool   // by an earlier run
	err           error  // why it cannot be done
	progress      string // its place in the batch, such as "2/9 "
	page          int    // the one in hand, from 1, if it has several
}

// name is what messages call the input.
func (it item) name() string {
	if it.page > 0 {
		return fmt.Sprintf("%s, page %d", it.input, it.page)
	}
	return it.input
}

// items lists the inputs, with folders opened, and gives each an output of its own. Outputs that go
// beside their inputs get the suffix.
func (o *options) items(args []string, suffix string, c console) ([]item, error) {
	items, err := o.inputs(args, c)
	if err != nil {
		return nil, err
	}
	piped := args[0] == imagefile.Standard
	if piped && o.output == "" {
		o.output = imagefile.Standard
	}
	toFolder := o.output != "" && (os.IsPathSeparator(o.output[len(o.output)-1]) || isFolder(o.output))
	toFile := o.output != "" && !toFolder
	switch several := len(args) > 1 || isFolder(args[0]); {
	case several && o.output == imagefile.Standard:
		return nil, badUsage("there are several inputs, but standard output takes only one image")
	case several && toFile:
		return nil, badUsage("there are several inputs, so -o must be a folder: write %s%c", o.output, filepath.Separator)
	case piped && toFolder:
		return nil, badUsage("standard input has no name to give its result, so -o must be a file")
	}
	if err := o.checkOutput(toFile, c); err != nil {
		return nil, err
	}
	if o.keepTime && (piped || o.output == imagefile.Standard) {
		return nil, badUsage("--keep-time needs files, and not standard input or output")
	}
	if toFile {
		items[0].output = o.output
	} else {
		o.nameOutputs(items, suffix)
	}
	if o.output == "" {
		items = withoutEarlierResults(items)
	}
	o.refuseClashes(items)
	return slices.DeleteFunc(items, func(it item) bool {
		if it.done {
			c.print("%s: skipped: %s exists\n", it.input, it.output)
		}
		return it.done
	}), nil
}

// nameOutputs names each output after its input. Where a.gif and a.png would both become a.png, the one
// that changes its extension keeps that too, and becomes a.gif.png.
func (o *options) nameOutputs(items []item, suffix string) {
	name := func(it item, stem string) string {
		extension := o.outputExtension(it.input)
		if o.output != "" {
			return filepath.Join(o.output, it.subfolder, stem+extension)
		}
		return filepath.Join(filepath.Dir(it.input), stem+"-"+suffix+extension)
	}
	first, shared := map[string]string{}, map[string]bool{} // by output: an input's extension, and whether another's differs
	for i, it := range items {
		extension := filepath.Ext(it.input)
		items[i].output = name(it, strings.TrimSuffix(filepath.Base(it.input), extension))
		if key := identity(items[i].output); first[key] == "" {
			first[key] = extension
		} else if !strings.EqualFold(first[key], extension) {
			shared[key] = true
		}
	}
	for i, it := range items {
		if shared[identity(it.output)] && !strings.EqualFold(filepath.Ext(it.input), filepath.Ext(it.output)) {
			items[i].output = name(it, filepath.Base(it.input))
		}
	}
}

func (o *options) outputExtension(input string) string {
	if o.format != "" {
		return "." + strings.TrimPrefix(o.format, ".")
	}
	if format, err := imagefile.ParseFormat(filepath.Ext(input)); err != nil || format == imagefile.WebP {
		return ".png" // For WebP too: scripts rely on that name.
	}
	return filepath.Ext(input)
}

// withoutEarlierResults drops what a run over the same folder wrote, so that it can be run again.
func withoutEarlierResults(items []item) []item {
	outputs := map[string]bool{}
	for _, it := range items {
		outputs[it.output] = true
	}
	return slices.DeleteFunc(items, func(it item) bool { return it.listed && outputs[it.input] })
}

// refuseClashes marks each item whose output is an earlier item's, is another input, or exists.
func (o *options) refuseClashes(items []item) {
	inputs, outputs := map[string]bool{}, map[string]int{}
	for _, it := range items {
		inputs[identity(it.input)] = true
	}
	for _, name := range o.pictures() {
		inputs[identity(o.value(name))] = true
	}
	for i := range items {
		it := &items[i]
		if it.err != nil || it.output == imagefile.Standard {
			continue
		}
		key := identity(it.output)
		if first, taken := outputs[key]; taken {
			it.err = fmt.Errorf("%s: its output %s is also that of %s; restore it separately", it.input, it.output, items[first].input)
			continue
		}
		outputs[key] = i
		if inputs[key] && key != identity(it.input) {
			it.err = fmt.Errorf("%s: its output %s is one of the inputs; choose another with -o", it.input, it.output)
		} else if info, err := os.Stat(it.output); o.skipExisting && err == nil && info.Mode().IsRegular() {
			it.done = true
		} else {
			it.err = o.checkFree(it.output)
		}
	}
}

// identity is the same for two names of one file. It ignores case, as many disks do.
func identity(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if real, err := filepath.EvalSymlinks(path); err == nil {
		path = real
	} else if folder, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil {
		path = filepath.Join(folder, filepath.Base(path))
	}
	return strings.ToLower(strconv.Quote(path)) // Unquoted, all bytes that are not UTF-8 would become one letter.
}

// checkFree finds out before the work, and not after it, that an output is in the way.
func (o *options) checkFree(path string) error {
	if _, err := os.Lstat(path); o.force || errors.Is(err, os.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	return fmt.Errorf("%s exists: give --force to overwrite it", path)
}
