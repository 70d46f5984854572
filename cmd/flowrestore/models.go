package main

import (
	"context"
	"errors"
	"runtime"

	"github.com/spf13/pflag"

	"flowrestore/internal/network"
)

const modelsUsage = "models [add FILE [--force] | remove NAME]"

func models(ctx context.Context, args []string, c console) error {
	o := newTool(modelsUsage, c)
	o.flags.BoolVar(&o.force, "force", false, "Replace a model of the same name.")
	err := o.flags.Parse(args)
	switch words := o.flags.Args(); {
	case errors.Is(err, pflag.ErrHelp):
		c.print("Usage: flowrestore %s\n\nList, add or remove the ONNX models that --model, --detail-model and --face-model can name.\n"+
			"FLOWRESTORE_MODELS names another folder for them.\n\n%s", modelsUsage, o.flags.FlagUsagesWrapped(helpWidth))
		return helpShown{err, o}
	case err != nil:
		return usageError{err}
	case len(words) == 0:
		return listModels(c)
	case len(words) == 2 && words[0] == "remove":
		return network.Remove(words[1])
	case len(words) == 2 && words[0] == "add":
		entry, err := network.Add(ctx, words[1], o.force, runtime.GOMAXPROCS(0))
		if err == nil {
			c.print("added %s; give it as %s\n", entry.Name, entry.Use)
		}
		return err
	}
	return badUsage("write flowrestore %s", modelsUsage)
}

func listModels(c console) error {
	entries, err := network.List()
	if err != nil {
		return err
	}
	for _, entry := range entries {
		c.print("%-24s %6.1f MB  %s\n", entry.Name, float64(entry.Bytes)/1e6, entry.Use)
	}
	if len(entries) == 0 {
		folder, _ := network.Folder() // List would have failed.
		c.print("There are no models in %s. Add one with flowrestore models add FILE.\n", folder)
	}
	return nil
}
