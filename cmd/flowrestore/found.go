package main

import (
	"context"
	"path/filepath"
	"slices"
	"strings"

	"flowrestore/plugin"
)

// finders are the tasks whose report can hold an image, with the flag that reads it back.
var finders = map[string]string{"deblur": "kernel", "auto": "kernel", "dust": "mask"}

func (o *options) addFoundFlag() {
	if flag := finders[o.task.Name]; flag != "" {
		o.flags.StringVar(&o.found, "save-found", "", "Write the "+flag+" that was found, as --"+flag+" reads it. (`FILE`: PNG or TIFF)")
	}
}

// checkFound finds out before the work whether --save-found can be done.
func (o *options) checkFound(items []item) error {
	if !o.flags.Changed("save-found") || len(items) == 0 {
		return nil
	}
	if len(items) != 1 {
		return badUsage("--save-found writes one file, so it takes one input")
	}
	if !slices.Contains([]string{".png", ".tif", ".tiff"}, strings.ToLower(filepath.Ext(o.found))) {
		return badUsage("--save-found %s: end it with .png or .tif, which lose nothing", o.found)
	}
	taken := []string{items[0].input, items[0].output}
	for name := range o.images {
		taken = append(taken, o.value(name))
	}
	if slices.ContainsFunc(taken, func(path string) bool { return identity(path) == identity(o.found) }) {
		return badUsage("--save-found %s is also an input or the output", o.found)
	}
	return o.checkFree(o.found)
}

// saveFound writes what was found in a file, or in the first of its pages.
func (o *options) saveFound(ctx context.Context, it item, found *plugin.Image, c console) error {
	if o.found == "" || it.page > 1 {
		return nil
	}
	if found == nil {
		c.report("warning: %s was not written: no %s was found", o.found, finders[o.task.Name])
		return nil
	}
	return o.write(ctx, o.found, found)
}
