package plugin

import "flowrestore/internal/task"

// Task describes a task, and Param one of its parameters.
type (
	Task  = task.Task
	Param = task.Param
)

// ParamType is the kind of value that a parameter takes. The values are those of fr_param_type.
type ParamType = task.ParamType

// An ImageParam is passed in Request.Images; the others are written in the task string.
const (
	NumberParam  = task.NumberParam
	IntegerParam = task.IntegerParam
	ChoiceParam  = task.ChoiceParam
	TextParam    = task.TextParam
	ImageParam   = task.ImageParam
)

// Tasks lists the tasks. Each keeps its place in later releases.
func Tasks() []Task { return task.All() }

// Step is one task of a task string, and the parameters that are written after it.
type Step = task.Step

// Steps reads a task string. It checks the tasks' names but not their parameters, so that a host can take
// out words of its own.
func Steps(text string) ([]Step, error) { return task.Steps(text) }
