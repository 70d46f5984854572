package main

import (
	"context"
	"embed"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"flowrestore/plugin"
)

// Each script hands the words so far to `completion --words`, and completes a file's name if it gets none back.
//
//go:embed completion
var scripts embed.FS

var shells = []string{"bash", "zsh", "fish"}

// helpShown is the answer to --help. It has the flags that were listed.
type helpShown struct {
	error
	options *options
}

func (h helpShown) Unwrap() error { return h.error }

func completion(ctx context.Context, args []string, c console) error {
	switch {
	case len(args) > 1 && args[0] == "--words":
		for _, word := range complete(ctx, args[1:len(args)-1], args[len(args)-1]) {
			c.print("%s\n", word)
		}
		return nil
	case len(args) == 1 && slices.Contains(shells, args[0]):
		script, err := scripts.ReadFile("completion/" + args[0])
		c.print("%s", script)
		return err
	case len(args) == 1 && (args[0] == "-h" || args[0] == "--help"):
		c.print(`Usage: flowrestore completion SHELL

Prints the script with which Tab completes tasks, flags and their values. To load it, add a line:

  ~/.bashrc                    eval "$(flowrestore completion bash)"
  ~/.zshrc, after compinit     eval "$(flowrestore completion zsh)"
  ~/.config/fish/config.fish   flowrestore completion fish | source
`)
		return nil
	}
	return badUsage("name a shell: %s", strings.Join(shells, ", "))
}

// complete returns the words that could follow those before, and that start as typed.
func complete(ctx context.Context, before []string, typed string) (words []string) {
	// Bash parts --flag=value at the sign, and the others do not.
	flag, value, joined := strings.Cut(typed, "=")
	if joined && flag == "" {
		return complete(ctx, before, value)
	} else if joined && strings.HasPrefix(flag, "--") {
		for _, word := range complete(ctx, append(slices.Clip(before), flag), value) {
			words = append(words, flag+"="+word)
		}
		return words
	}
	before = slices.DeleteFunc(slices.Clone(before), func(word string) bool { return word == "=" })
	return slices.DeleteFunc(candidates(ctx, before, strings.HasPrefix(typed, "-")), func(word string) bool { return !strings.HasPrefix(word, typed) })
}

func candidates(ctx context.Context, before []string, wantsFlag bool) (words []string) {
	var tasks, commands []string
	for _, task := range plugin.Tasks() {
		tasks = append(tasks, task.Name)
	}
	named := 1 // how many words name the command
	for _, tool := range tools {
		name, argument, _ := strings.Cut(tool.usage, " ")
		if commands = append(commands, name); len(before) > 0 && before[0] == name && argument == "TASK" {
			named = 2
		}
	}
	switch {
	case len(before) == 0:
		return slices.Concat(tasks, commands, []string{"--help", "--version"})
	case len(before) < named, before[len(before)-1] == "--then":
		return tasks
	case slices.Equal(before, []string{"completion"}):
		return slices.Clone(shells)
	}
	// The command itself knows its flags best.
	help, found := errors.AsType[helpShown](dispatch(ctx, append(before[:named:named], "--help"), console{io.Discard, io.Discard}))
	if !found {
		return nil
	}
	if wantsFlag {
		help.options.flags.VisitAll(func(flag *pflag.Flag) {
			if !flag.Hidden {
				words = append(words, "--"+flag.Name)
			}
		})
		return append(words, "--help")
	}
	choices := map[string][]string{"--format": {"png", "jpg", "tif", "webp", "avif"}}
	for _, p := range help.options.task.Params {
		choices["--"+p.Name] = p.Choices
	}
	return slices.Clone(choices[before[len(before)-1]])
}
