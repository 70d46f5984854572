package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math"

	"flowrestore/plugin"
)

// finding is a line of inspect's JSON.
type finding struct {
	File    string   `json:"file"`
	Width   int      `json:"width"`
	Height  int      `json:"height"`
	Noise   float64  `json:"noise"`
	Quality *float64 `json:"quality"`
	Blur    float64  `json:"blur"`
	Task    *string  `json:"task"`
	Report  string   `json:"report"`
}

func inspect(ctx context.Context, args []string, c console) error {
	o := newTool("inspect INPUT... [--json] [flags]", c)
	o.task = plugin.Task{Name: "inspect", Help: "Measure each photo's noise, blur and JPEG quality, look for cracks and fading, and say which task would help."}
	asJSON := o.flags.Bool("json", false, "Print one JSON object for each photo, a line each.")
	o.addRecursiveFlag()
	o.addLinearFlag()
	inputs, err := o.parse(args, c)
	if err != nil {
		return err
	}
	items, err := o.inputs(inputs, c)
	if err != nil {
		return err
	}
	for _, it := range items {
		found, failure := o.inspect(ctx, it)
		if failure == nil && *asJSON {
			failure = json.NewEncoder(c.out).Encode(found)
		} else if failure == nil {
			c.print("%s: %s\n", found.File, found.Report)
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if failure != nil {
			c.report("%v", failure)
			err = errReported
		}
	}
	return err
}

func (o *options) inspect(ctx context.Context, it item) (found finding, err error) {
	if it.err != nil {
		return found, it.err
	}
	file, err := o.read(it.input)
	if err != nil {
		return found, err
	}
	report, err := plugin.Inspect(ctx, o.request(file, 0))
	if err != nil {
		return found, fmt.Errorf("%s: %w", it.input, err)
	}
	rounded := func(name string) float64 { return math.Round(100*report.Measured[name]) / 100 }
	found = finding{File: it.input, Width: file.Image.Width, Height: file.Image.Height, Noise: rounded("noise"), Blur: rounded("blur"), Report: report.Line}
	if quality, known := report.Measured["quality"]; known {
		found.Quality = &quality
	}
	if report.Advice != "" {
		found.Task = &report.Advice
	}
	return found, nil
}
