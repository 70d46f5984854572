package task

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"flowrestore/internal/fault"
	"flowrestore/internal/picture/pixels"
)

func badArgument(format string, args ...any) error {
	return fault.New(fault.ErrArgument, format, args...)
}

// inStep says which step of a chain an error belongs to.
func inStep(err error, index, count int, task string) error {
	switch {
	case count == 1:
		return err
	case task == "":
		return fmt.Errorf("step %d: %w", index+1, err)
	}
	return fmt.Errorf("step %d (%s): %w", index+1, task, err)
}

// mostSteps bounds the work that one task string can ask for.
const mostSteps = 32

// parse checks a task string. Each image goes to the first step that takes it. The value auto is
// the same as leaving an optional number out.
func parse(text string, images map[string]*Image) ([]settings, error) {
	steps, err := Steps(text)
	if err != nil {
		return nil, err
	}
	if len(steps) > mostSteps {
		return nil, fault.New(fault.ErrLimit, "the task has %d steps, but the limit is %d", len(steps), mostSteps)
	}
	all := make([]settings, len(steps))
	blame := func(i int, err error) error { return inStep(err, i, len(steps), steps[i].Task) }
	for i, step := range steps {
		all[i] = settings{task: rowOf(step.Task), values: map[string]string{}, images: map[string]*Image{}}
		for k, name := range step.Names {
			if err := all[i].set(name, step.Values[k]); err != nil {
				return nil, blame(i, err)
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(images)) {
		i := slices.IndexFunc(all, func(s settings) bool { _, err := s.param(name); return err == nil })
		if i < 0 && len(all) > 1 {
			return nil, badArgument("no step takes %s", name)
		}
		if err := all[max(i, 0)].setImage(name, images[name]); err != nil {
			return nil, blame(max(i, 0), err)
		}
	}
	for i, s := range all {
		if err := s.checkCombination(); err != nil {
			return nil, blame(i, err)
		}
	}
	return all, nil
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
