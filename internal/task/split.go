package task

import (
	"slices"
	"strings"
	"unicode"
)

// Step is one task of a task string, and the parameters that are written after it.
type Step struct {
	Task          string
	Names, Values []string // in the order given
}

// then is the word between two steps.
const then = "then"

// Steps reads `name key=value key="a value" then name ...`. It checks the tasks' names, but not their
// parameters, so that a host can take out words of its own.
func Steps(text string) ([]Step, error) {
	words, err := split(text)
	if err != nil {
		return nil, err
	}
	groups := [][]string{nil}
	for _, word := range words {
		if last := len(groups) - 1; word != then {
			groups[last] = append(groups[last], word)
		} else {
			groups = append(groups, nil)
		}
	}
	steps := make([]Step, len(groups))
	for i, group := range groups {
		if steps[i], err = stepOf(group); err != nil {
			return nil, inStep(err, i, len(groups), steps[i].Task)
		}
	}
	return steps, nil
}

func stepOf(words []string) (s Step, err error) {
	if len(words) == 0 {
		return s, badArgument("the task is empty; the tasks are %s", taskNames())
	}
	if rowOf(words[0]) == nil {
		return s, badArgument("unknown task %q; the tasks are %s", words[0], taskNames())
	}
	s.Task = words[0]
	for _, word := range words[1:] {
		name, value, ok := strings.Cut(word, "=")
		switch {
		case !ok && rowOf(word) != nil:
			return s, badArgument("%q is not a parameter: to run it next, write %s before it", word, then)
		case !ok:
			return s, badArgument("%q is not a parameter: write name=value, with no spaces", word)
		case slices.Contains(s.Names, name):
			return s, badArgument("%s is given twice", name)
		}
		s.Names, s.Values = append(s.Names, name), append(s.Values, value)
	}
	return s, nil
}

// split cuts at white space outside double quotes. Within them, "" is one quote; backslashes are
// left alone, for the sake of Windows paths.
func split(text string) (words []string, err error) {
	var word []byte
	quoted := false
	for i := 0; i <= len(text); i++ {
		switch {
		case i == len(text) && quoted:
			return nil, badArgument("the task has a quote that is never closed")
		case i == len(text) || !quoted && text[i] < unicode.MaxASCII && unicode.IsSpace(rune(text[i])):
			if len(word) > 0 {
				words, word = append(words, string(word)), nil
			}
		case quoted && strings.HasPrefix(text[i:], `""`):
			word, i = append(word, '"'), i+1
		case text[i] == '"':
			quoted = !quoted
		default:
			word = append(word, text[i])
		}
	}
	return words, nil
}
