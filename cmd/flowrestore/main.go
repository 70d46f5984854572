// Command flowrestore restores photo files. docs/command.md is its manual.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/pflag"

	"flowrestore/plugin"
)

const (
	exitFailed      = 1
	exitUsage       = 2
	exitInterrupted = 130
)

// timeToStop is given to the work to end by itself. A pipe that nobody reads or writes would wait for ever.
const timeToStop = 3 * time.Second

// usageError is a mistake in the command line.
type usageError struct{ error }

func badUsage(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// errReported means that some inputs failed, and each has been named.
var errReported = errors.New("some inputs failed")

// console is where the command writes.
type console struct{ out, err io.Writer }

func (c console) print(format string, args ...any) { _, _ = fmt.Fprintf(c.out, format, args...) }

func (c console) report(format string, args ...any) {
	_, _ = fmt.Fprintf(c.err, "flowrestore: "+format+"\n", args...)
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, func() {
		stop() // A second Ctrl-C ends the process at once.
		time.Sleep(timeToStop)
		os.Exit(exitInterrupted)
	})
	os.Exit(run(ctx, os.Args[1:], console{os.Stdout, os.Stderr}))
}

func run(ctx context.Context, args []string, c console) int {
	err := dispatch(ctx, args, c)
	switch {
	case err == nil, errors.Is(err, pflag.ErrHelp):
		return 0
	case ctx.Err() != nil:
		c.report("interrupted")
		return exitInterrupted
	case errors.As(err, new(usageError)):
		c.report("%v", err)
		return exitUsage
	case !errors.Is(err, errReported):
		c.report("%v", err)
	}
	return exitFailed
}

func dispatch(ctx context.Context, args []string, c console) error {
	if len(args) == 0 {
		overview(console{out: c.err})
		return badUsage("name a task")
	}
	switch args[0] {
	case "-h", "--help", "help":
		if len(args) > 1 {
			return dispatch(ctx, append(args[1:], "--help"), c)
		}
		overview(c)
		return nil
	case "--version":
		c.print("flowrestore %s\n", plugin.Version)
		return nil
	case "devices":
		return listDevices(args[1:], c)
	case "models":
		return models(ctx, args[1:], c)
	case "completion":
		return completion(ctx, args[1:], c)
	case "inspect":
		return inspect(ctx, args, c)
	case "degrade":
		return degrade(ctx, args[1:], c)
	case "sweep":
		return sweep(ctx, args[1:], c)
	}
	return restore(ctx, args, c)
}

// tools are the commands that are not tasks.
var tools = []struct{ usage, help string }{
	{"inspect", "Measure what is wrong with photos, and say which task would help."},
	{"sweep TASK", "Restore at several values of t, onto one contact sheet."},
	{"degrade TASK", "Do to a clean photo the damage that TASK undoes."},
	{"devices", "List the devices that can run the network here."},
	{"models", "List, add or remove your own models."},
	{"completion", "Print the script with which a shell completes tasks and flags."},
}

func overview(c console) {
	c.print("Usage: flowrestore TASK INPUT... [-o FILE | -o FOLDER/] [-t 0..1] [--PARAM VALUE]...\n\nTasks:\n")
	for _, task := range plugin.Tasks() {
		c.print("  %-14s %s\n", task.Name, task.Help)
	}
	c.print("\nTools:\n")
	for _, tool := range tools {
		c.print("  %-14s %s\n", tool.usage, tool.help)
	}
	c.print(`
If in doubt: flowrestore auto photo.jpg

-t runs from 0 (faithful) to 1 (detailed). See flowrestore TASK --help, and flowrestore --version.
`)
}

func listDevices(args []string, c console) error {
	if len(args) > 0 {
		c.print("Usage: flowrestore devices\n\nTries each device that --device can name, and says which one auto takes.\n")
		if args[0] == "-h" || args[0] == "--help" {
			return nil
		}
		return badUsage("devices takes no arguments")
	}
	devices, err := plugin.Devices()
	for _, device := range devices {
		state := "available"
		if device.Problem != "" {
			state = "unavailable: " + device.Problem
		} else if device.Chosen {
			state += ", and in use with --device auto"
		}
		c.print("%-9s %s\n", device.Name, state)
	}
	return err
}
