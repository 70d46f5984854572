package main

import (
	"context"
	"path/filepath"
	"slices"
	"strings"

	"flowrestore/plugin"
)

// addFoundFlag always adds it, since a later step may find something.
func (o *options) addFoundFlag() {
	kind := o.task.Finds
	o.flags.StringVar(&o.found, "save-found", "", "Write the "+kind+" that was found, as --"+kind+" reads it. (`FILE`: PNG or TIFF)")
	o.flags.Lookup("save-found").Hidden = kind == ""
}

// finds names what the steps can find.
func (o *options) finds() (kinds []string) {
	for _, s := range o.steps {
		if s.Finds != "" && !slices.Contains(kinds, s.Finds) {
			kinds = append(kinds, s.Finds)
		}
	}
	return kinds
}

// checkFound finds out before the work whether --save-found can be done.
func (o *options) checkFound(items []item) error {
	if !o.flags.Changed("save-found") || len(items) == 0 {
		return nil
	}
	if o.finds() == nil {
		return badUsage("--save-found is of no use to %s", strings.Join(o.taskNames(), " or "))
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
		c.report("warning: %s was not written: no %s was found", o.found, strings.Join(o.finds(), " or "))
		return nil
	}
	return o.write(ctx, o.found, found)
}
