package task

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"flowrestore/internal/fault"
	"flowrestore/internal/picture/pixels"
)

// settings is a checked task string, with the images that came with it.
type settings struct {
	task   *row
	values map[string]string // only those that were given
	images map[string]*Image
}

func badArgument(format string, args ...any) error {
	return fault.New(fault.ErrArgument, format, args...)
}

// parse reads `name key=value key="a value"`. The value auto is the same as leaving an optional
// number out.
func parse(text string, images map[string]*Image) (settings, error) {
	s := settings{values: map[string]string{}, images: map[string]*Image{}}
	words, err := split(text)
	if err != nil {
		return s, err
	}
	var names []string
	for i := range rows {
		if names = append(names, rows[i].Name); len(words) > 0 && rows[i].Name == words[0] {
			s.task = &rows[i]
		}
	}
	if len(words) == 0 {
		return s, badArgument("the task is empty; the tasks are %s", strings.Join(names, ", "))
	}
	if s.task == nil {
		return s, badArgument("unknown task %q; the tasks are %s", words[0], strings.Join(names, ", "))
	}
	seen := map[string]bool{}
	for _, word := range words[1:] {
		name, value, ok := strings.Cut(word, "=")
		if !ok {
			return s, badArgument("%q is not a parameter: write name=value, with no spaces", word)
		}
		if seen[name] {
			return s, badArgument("%s is given twice", name)
		}
		seen[name] = true
		if err := s.set(name, value); err != nil {
			return s, err
		}
	}
	for _, name := range slices.Sorted(maps.Keys(images)) {
		if err := s.setImage(name, images[name]); err != nil {
			return s, err
		}
	}
	return s, s.checkCombination()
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

func (s settings) param(name string) (Param, error) {
	var names []string
	for _, p := range s.task.params() {
		if names = append(names, p.Name); p.Name == name {
			return p, nil
		}
	}
	return Param{}, badArgument("%s has no parameter %q; it has %s", s.task.Name, name, strings.Join(names, ", "))
}

func (s settings) set(name, value string) error {
	p, err := s.param(name)
	if err != nil {
		return err
	}
	switch p.Type {
	case ImageParam:
		return badArgument("%s is an image: pass it among the request's images, not in the task string", name)
	case TextParam:
		if value == "" {
			return badArgument("%s is empty", name)
		}
	case ChoiceParam:
		if !slices.Contains(p.Choices, value) {
			return badArgument("%s is %q, but must be one of %s", name, value, strings.Join(p.Choices, ", "))
		}
	default:
		if value == "auto" && p.Optional {
			return nil
		}
		if err := checkNumber(p, value); err != nil {
			return err
		}
	}
	s.values[name] = value
	return nil
}

func checkNumber(p Param, value string) error {
	number, err := strconv.ParseFloat(value, 64)
	kind := "a number"
	if p.Type == IntegerParam {
		kind = "a whole number"
	}
	if err == nil && number >= p.Min && number <= p.Max && (p.Type == NumberParam || number == float64(int(number))) {
		return nil
	}
	advice := ""
	if strings.Contains(value, ",") && p.Type == NumberParam {
		advice = ", written with a decimal point"
	}
	return badArgument("%s is %q, but must be %s from %s to %s%s", p.Name, value, kind,
		strconv.FormatFloat(p.Min, 'f', -1, 64), strconv.FormatFloat(p.Max, 'f', -1, 64), advice)
}

func (s settings) setImage(name string, m *Image) error {
	p, err := s.param(name)
	if err != nil {
		return err
	}
	if p.Type != ImageParam {
		return badArgument("%s is not an image: write it in the task string", name)
	}
	s.images[name] = m
	return pixels.Check(name, m)
}

func (s settings) checkCombination() error {
	groups := map[string]string{}
	for _, p := range s.task.params() {
		if !s.has(p.Name) {
			continue
		}
		if other := groups[p.Group]; other != "" && p.Group != "" {
			return badArgument("%s and %s both describe the %s: give only one", other, p.Name, p.Group)
		}
		groups[p.Group] = p.Name
		if p.Needs != "" && !s.has(p.Needs) {
			return badArgument("%s means nothing without %s", p.Name, p.Needs)
		}
	}
	return nil
}

func (s settings) has(name string) bool { return s.values[name] != "" || s.images[name] != nil }

// number returns a parameter's value, or its default.
func (s settings) number(name string) float64 {
	if number, err := strconv.ParseFloat(s.values[name], 64); err == nil {
		return number
	}
	p, _ := s.param(name)
	return p.Default
}

// EngineParam names a parameter of the engine that the task string gives, or is empty if it gives none.
func (s settings) EngineParam() string {
	for _, p := range engineParams {
		if s.has(p.Name) {
			return p.Name
		}
	}
	return ""
}

// Engine returns the engine's parameters.
func (s settings) Engine() (model, device string, threads int) {
	return s.values["model"], cmp.Or(s.values["device"], "auto"), int(s.number("threads"))
}
