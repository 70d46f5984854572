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
	o.flags.Var(&o.quality, "output-quality", fmt.Sprintf("Of JPEG, WebP and AVIF output. (`N`: 1 to 100; default %d)", imagefile.DefaultQuality))
	o.addRecursiveFlag()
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

// write saves an image in the format that --format names, or else the path.
func (o *options) write(ctx context.Context, path string, m *plugin.Image, metadata imagefile.Metadata, c console) (err error) {
	defer fault.Recover(&err)
	options := imagefile.WriteOptions{Overwrite: o.force, Quality: int(o.quality)}
	if o.format != "" {
		options.Format, _ = imagefile.ParseFormat(o.format)
	}
	var warnings []string
	if path == imagefile.Standard {
		path, options.Format = "standard output", cmp.Or(options.Format, imagefile.PNG)
		if warnings, err = imagefile.Encode(ctx, c.out, m, metadata, options); err != nil {
			return fmt.Errorf("cannot write %s: %w", path, err)
		}
	} else if err = os.MkdirAll(filepath.Dir(path), 0o777); err == nil {
		warnings, err = imagefile.Write(ctx, path, m, metadata, options)
	}
	c.warn(path, warnings)
	return err
}

// warn reports what was lost in reading or writing a file.
func (c console) warn(path string, warnings []string) {
	for _, warning := range warnings {
		c.report("warning: %s: %s", path, warning)
	}
}
