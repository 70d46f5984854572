package task

import (
	"context"

	"flowrestore/core"
	"flowrestore/internal/picture/raster"
)

// solver is one of core's.
type solver interface {
	Solve(context.Context, core.Denoiser, core.Problem) (*raster.Planes, error)
}

func (j *Job) usesPaper() bool { return j.values["solver"] == "paper" }

func (j *Job) seed() uint64 { return uint64(j.number("seed")) }

func (j *Job) steps(usual int) int {
	if j.has("steps") {
		return int(j.number("steps"))
	}
	return usual
}

// The paper's settings for all tasks but motion blur and Poisson noise.
var usualPaper = core.Paper{Steps: 100, Alpha: 0.05}

// solver returns the one that the request asks for, and its number of network calls.
func (j *Job) solver(fast core.Fast, paper core.Paper) (solver, int) {
	if j.usesPaper() {
		paper.Steps, paper.Seed = j.steps(paper.Steps), j.seed()
		return paper, paper.Steps
	}
	fast.Steps, fast.Seed = j.steps(fast.Steps), j.seed()
	if fast.IsTaught() {
		const mostTaught = 5 // Beyond that the rounds sharpen their own errors.
		fast.Steps = min(fast.Steps, mostTaught)
	}
	return fast, fast.Steps
}

// turns is the steps of a solver that needs only one: more can only average mirror images.
func (j *Job) turns() int { return min(j.steps(1), core.Turns) }

// directSolver is like solver, for damage that the built-in model knows as a kind of noise. Other
// models take the schedule.
func (j *Job) directSolver(direct core.Direct, schedule core.Fast) (solver, int) {
	if j.usesPaper() || !j.taught {
		return j.solver(schedule, usualPaper)
	}
	direct.Turns, direct.Seed = j.turns(), j.seed()
	return direct, direct.Turns
}
