package main

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"flowrestore/cmd/flowrestore/internal/imagefile"
	"flowrestore/internal/picture/pixels"
	"flowrestore/plugin"
)

const defaultLookahead = 0.5

func restore(ctx context.Context, args []string, c console) error {
	o, err := newOptions("TASK INPUT... [-o FILE | -o FOLDER/] [flags]", args, everyParam, c)
	if err != nil {
		return err
	}
	t := o.number("lookahead", "t", defaultLookahead, "From faithful to detailed. (`T`: 0 to 1)")
	o.addThenFlag()
	o.addOutputFlags()
	o.addFoundFlag()
	inputs, err := o.parse(args, c)
	if err != nil {
		return err
	}
	items, err := o.items(inputs, strings.Join(o.taskNames(), "-"), c)
	if err != nil {
		return err
	}
	if err := o.load(*t); err != nil {
		return err
	}
	if err := o.checkFound(items); err != nil {
		return err
	}
	engine, err := o.openEngine()
	if err != nil {
		return err
	}
	defer engine.Close()
	return o.each(ctx, items, o.taskNames(), c, func(it item, file *imagefile.File) (*plugin.Image, error) {
		request := o.request(file, *t)
		request.Report = new(plugin.Report)
		result, err := restoreShowing(ctx, engine, request, it.progress+filepath.Base(it.name()), c)
		if err != nil {
			return nil, err
		}
		o.remarks(c).print("%s: %s\n", it.name(), request.Report.Line)
		c.warn(it.name(), request.Report.Warnings)
		return result, o.saveFound(ctx, it, request.Report.Found, c)
	})
}

// restoreShowing restores, with a progress bar if there is a terminal to draw it on.
func restoreShowing(ctx context.Context, engine *plugin.Engine, request plugin.Request, label string, c console) (*plugin.Image, error) {
	shape, err := plugin.OutputShape(request)
	if err != nil {
		return nil, err
	}
	limitGarbage(len(request.Image.Pix) + shape.Width*shape.Height*pixels.PixelBytes(&shape))
	if terminal, ok := c.err.(*os.File); ok && term.IsTerminal(int(terminal.Fd())) {
		const ticks = 1000
		bar := progressbar.NewOptions(ticks, progressbar.OptionSetWriter(terminal), progressbar.OptionSetDescription(label),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetRenderBlankState(true), progressbar.OptionClearOnFinish())
		defer func() { _ = bar.Finish() }()
		request.Progress = func(done float64) { _ = bar.Set(int(done * ticks)) }
	}
	return engine.Restore(ctx, request)
}
