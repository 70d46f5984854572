package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"flowrestore/cmd/flowrestore/internal/imagefile"
	"flowrestore/plugin"
)

// item is an input and where its result goes.
type item struct {
	input, output string
	listed        bool  // found in a folder, not named
	err           error // why it cannot be done
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// items lists the inputs, with folders opened, and gives each an output of its own. Outputs that go
// beside their inputs get the suffix.
func (o *options) items(args []string, suffix string, c console) ([]item, error) {
	var items []item
	several := len(args) > 1
	for _, arg := range args {
		if isFolder(arg) {
			items, several = append(items, folderItems(arg, c)...), true
		} else {
			items = append(items, item{input: arg})
		}
	}
	toFolder := o.output != "" && (os.IsPathSeparator(o.output[len(o.output)-1]) || isFolder(o.output))
	toFile := o.output != "" && !toFolder
	if toFile && several {
		return nil, badUsage("there are several inputs, so -o must be a folder: write %s%c", o.output, filepath.Separator)
	}
	if err := o.checkFormat(toFile); err != nil {
		return nil, err
	}
	for i := range items {
		it := &items[i]
		extension := filepath.Ext(it.input)
		stem := strings.TrimSuffix(filepath.Base(it.input), extension)
		if o.format != "" {
			extension = "." + strings.TrimPrefix(o.format, ".")
		} else if _, err := imagefile.ParseFormat(extension); err != nil {
			extension = ".png"
		}
		switch {
		case toFile:
			it.output = o.output
		case toFolder:
			it.output = filepath.Join(o.output, stem+extension)
		default:
			it.output = filepath.Join(filepath.Dir(it.input), stem+"-"+suffix+extension)
		}
	}
	if o.output == "" {
		items = withoutEarlierResults(items)
	}
	o.refuseClashes(items)
	return items, nil
}

// withoutEarlierResults drops what a run over the same folder wrote, so that it can be run again.
func withoutEarlierResults(items []item) []item {
	outputs := map[string]bool{}
	for _, it := range items {
		outputs[it.output] = true
	}
	return slices.DeleteFunc(items, func(it item) bool { return it.listed && outputs[it.input] })
}

// Photos that cannot be read. Other files in a folder are passed over in silence.
var otherPhotos = strings.Fields(".arw .avif .cr2 .cr3 .dng .exr .gif .heic .heif .jxl .nef .orf .psd .raf .rw2")

func folderItems(folder string, c console) (items []item) {
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		switch path := filepath.Join(folder, entry.Name()); {
		case entry.IsDir() || entry.Name()[0] == '.':
		case imagefile.HasImageExtension(path):
			items = append(items, item{input: path, listed: true})
		case slices.Contains(otherPhotos, strings.ToLower(filepath.Ext(path))):
			c.report("warning: %s: skipped; convert it to TIFF or PNG first", path)
		}
	}
	if err != nil || len(items) == 0 {
		items = append(items, item{input: folder, err: cmp.Or(err, fmt.Errorf("%s holds no images", folder))})
	}
	return items
}

// checkFormat refuses a format that cannot be written, or that the output's name contradicts.
func (o *options) checkFormat(toFile bool) error {
	named, nameErr := imagefile.ParseFormat(filepath.Ext(o.output))
	if o.format == "" {
		if toFile && nameErr != nil {
			return badUsage("-o %s: end it with .png, .jpg or .tif, or for a folder with %c", o.output, filepath.Separator)
		}
		return nil
	}
	format, err := imagefile.ParseFormat(o.format)
	if err != nil {
		return badUsage("--format: %w", err)
	}
	if toFile && nameErr == nil && named != format {
		return badUsage("--format %s contradicts -o %s", o.format, o.output)
	}
	return nil
}

// refuseClashes marks each item whose output is an earlier item's, is another input, or exists.
func (o *options) refuseClashes(items []item) {
	inputs, outputs := map[string]bool{}, map[string]int{}
	for _, it := range items {
		inputs[identity(it.input)] = true
	}
	for _, p := range o.task.Params {
		if p.Type == plugin.ImageParam && o.flags.Changed(p.Name) {
			inputs[identity(o.value(p.Name))] = true
		}
	}
	for i := range items {
		it := &items[i]
		if it.err != nil {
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
	return strings.ToLower(path)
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
