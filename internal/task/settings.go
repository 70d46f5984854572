package task

import (
	"maps"
	"strconv"
	"strings"
)

// settings is what was asked of one step: its task, checked parameters and pictures. Nothing changes it.
type settings struct {
	task   *row
	values map[string]string // only those that were given
	images map[string]*Image
	spared *Image // white over the faces to leave, at any size; or nil
	draft  bool   // see Job.Draft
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

func (s settings) has(name string) bool { return s.values[name] != "" || s.images[name] != nil }

// number returns a parameter's value, or its default.
func (s settings) number(name string) float64 {
	if number, err := strconv.ParseFloat(s.values[name], 64); err == nil {
		return number
	}
	p, _ := s.param(name)
	return p.Default
}

// with returns the settings with a parameter set, or left out if the value is empty.
func (s settings) with(name, value string) settings {
	if s.values = maps.Clone(s.values); value == "" {
		delete(s.values, name)
	} else {
		s.values[name] = value
	}
	return s
}
