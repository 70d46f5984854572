package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"golang.org/x/term"

	"flowrestore/cmd/flowrestore/internal/imagefile"
	"flowrestore/internal/fault"
	"flowrestore/plugin"
)

func (o *options) addOutputFlags() {
	o.flags.StringVarP(&o.output, "output", "o", "",
		"A file, a folder ending in /, or - for standard output. Left out: beside each input, with a suffix. (`PATH`)")
	o.flags.StringVar(&o.format, "format", "", "png, jpg, tif, webp or avif. Left out: as -o says, or else as the input. (`EXT`)")
	o.flags.Var(&o.quality, "output-quality", fmt.Sprintf("Of JPEG, WebP and AVIF output. (`N`: 1 to 100; default %d, or lossless as the input)", imagefile.DefaultQuality))
	o.addRecursiveFlag()
	o.flags.BoolVar(&o.skipExisting, "skip-existing", false, "Pass over each input whose output is there, to finish a batch that was stopped.")
	o.flags.BoolVar(&o.keepTime, "keep-time", false, "Give each output its input's modification time.")
}

func (o *options) addRecursiveFlag() {
	o.flags.BoolVar(&o.recursive, "recursive", false, "Take a folder's subfolders too.")
}

// checkOutput refuses a format that cannot be written or that the output's name contradicts, and a
// quality that is none.
func (o *options) checkOutput(toFile bool, c console) error {
	if q := o.quality; o.flags.Changed("output-quality") && !(q >= 1 && q <= 100 && q == number(int(q))) {
		return badUsage("--output-quality is %g, but must be a whole number from 1 to 100", q)
	}
	if o.output == imagefile.Standard && isTerminal(c.out) {
		return badUsage("standard output is the terminal: send the image to a file or a pipe, or give -o FILE")
	}
	if o.force && o.skipExisting {
		return badUsage("--force overwrites outputs and --skip-existing keeps them: give only one")
	}
	var format imagefile.Format
	if o.format != "" {
		var err error
		if format, err = imagefile.ParseFormat(o.format); err != nil {
			return badUsage("--format: %w", err)
		}
	}
	if toFile && o.output != imagefile.Standard {
		named, _ := imagefile.ParseFormat(filepath.Ext(o.output))
		if format = cmp.Or(format, named); format == "" {
			return badUsage("-o %s: end it with .png, .jpg, .tif, .webp or .avif, or for a folder with %c", o.output, filepath.Separator)
		}
		if named != "" && named != format {
			return badUsage("--format %s contradicts -o %s", o.format, o.output)
		}
	}
	if o.quality != 0 && format != "" && !format.Lossy() {
		c.report("warning: --output-quality does nothing for %s, which is lossless", format)
	}
	return nil
}

func isTerminal(stream io.Writer) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// remarks returns the console for what is said of each file, which must stay out of an image.
func (o *options) remarks(c console) console {
	if o.output == imagefile.Standard {
		c.out = c.err
	}
	return c
}

// outputFormat returns the format that --format names, or else the path, or else the input's if it can be written.
func (o *options) outputFormat(path string, input imagefile.Format) imagefile.Format {
	format, _ := imagefile.ParseFormat(cmp.Or(o.format, filepath.Ext(path), string(input)))
	return cmp.Or(format, imagefile.PNG)
}

func outputName(path string) string {
	if path == imagefile.Standard {
		return "standard output"
	}
	return path
}

// create makes a file, and its folder, from what write produces.
func (o *options) create(ctx context.Context, path string, write func(io.Writer) error) (err error) {
	defer fault.Recover(&err)
	if path == imagefile.Standard {
		if err := write(o.console.out); err != nil {
			return fmt.Errorf("cannot write %s: %w", outputName(path), err)
		}
		return nil
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return imagefile.WriteAtomically(ctx, path, o.force, write)
}

// write saves a mask or a kernel, in the format that the path names.
func (o *options) write(ctx context.Context, path string, m *plugin.Image) error {
	return o.create(ctx, path, func(w io.Writer) error {
		format, _ := imagefile.ParseFormat(filepath.Ext(path))
		warnings, err := imagefile.Encode(ctx, w, m, imagefile.Metadata{}, imagefile.WriteOptions{Format: format})
		o.console.warn(path, warnings)
		return err
	})
}

// warn reports what was lost in reading or writing a file.
func (c console) warn(path string, warnings []string) {
	for _, warning := range warnings {
		c.report("warning: %s: %s", path, warning)
	}
}
