package task

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// Report says what was measured in an image, and what was done about it.
type Report struct {
	Line      string             // one line for a person
	Untouched bool               // the image needed nothing, or nothing could be done; Line says why
	Measured  map[string]float64 // by name: noise, quality, blur, and any parameter that was estimated
	Found     *Image             // the kernel that deblur estimated or the mask that dust found, grey and packed; or nil
	Advice    string             // from Inspect: the task that would help, or empty if none would
	Warnings  []string           // what a person should know before trusting the result

	// Steps has a report for each step of the task string, whose Task is its name. The whole has
	// all of their lines and warnings, and the first of each figure and of what was Found.
	Steps []Report
	Task  string
}

const leftAloneBecause = "left alone: "

// joined returns the report of a chain.
func joined(steps []Report) Report {
	whole := Report{Untouched: true, Measured: figures{}}
	var lines []string
	for _, step := range steps {
		step.Measured, step.Warnings = merged(step.Measured), slices.Clone(step.Warnings)
		if lines = append(lines, step.Line); len(steps) > 1 {
			lines[len(lines)-1] = step.Task + ": " + step.Line
		}
		whole.Untouched, whole.Found = whole.Untouched && step.Untouched, cmp.Or(whole.Found, step.Found)
		whole.Measured, whole.Warnings = merged(whole.Measured, step.Measured), append(whole.Warnings, step.Warnings...)
		whole.Steps = append(whole.Steps, step)
	}
	whole.Line = strings.Join(lines, ". ")
	return whole
}

// figures are measurements on their way to a report, by name. No recipe reads them.
type figures = map[string]float64

// merged returns a new set, with the first figure of each name.
func merged(sets ...figures) figures {
	all := figures{}
	for _, set := range slices.Backward(sets) {
		maps.Copy(all, set)
	}
	return all
}

// figure writes a measurement with no more digits than it can be trusted for.
func figure(v float64) string {
	if v >= 10 {
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strconv.FormatFloat(v, 'g', 2, 64)
}

// listed joins phrases as a sentence would: "a, b and c".
func listed(phrases []string) string {
	if last := len(phrases) - 1; last > 0 {
		return strings.Join(phrases[:last], ", ") + " and " + phrases[last]
	}
	return strings.Join(phrases, "")
}
