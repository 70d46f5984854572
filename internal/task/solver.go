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

func (s settings) usesPaper() bool { return s.values["solver"] == "paper" }

// withoutPaper returns a plan that has no use for the paper's solver, and says so if that was asked for.
func (j *step) withoutPaper(p plan) plan {
	if j.usesPaper() {
		p.warnings = append(p.warnings, "solver=paper was not used: it needs damage of a known form, and this is undone in one call of the network")
	}
	return p
}

func (j *step) seed() uint64 { return uint64(j.number("seed")) }

func (j *step) steps(usual int) int {
	if j.has("steps") {
		return int(j.number("steps"))
	}
	return usual
}

// The paper's settings for all tasks but motion blur.
var usualPaper = core.Paper{Steps: 100, Alpha: 0.05}

// solver returns the one that the request asks for, and its number of network calls.
func (j *step) solver(fast core.Fast, paper core.Paper) (solver, int) {
	if j.usesPaper() {
		paper.Steps, paper.Seed = j.steps(paper.Steps), j.seed()
		return paper, paper.Steps
	}
	fast.Steps, fast.Seed = j.steps(fast.Steps), j.seed()
	if fast.IsTaught() {
		fast.Steps = min(fast.Steps, j.tuning().Deblur.MostRounds)
	}
	return fast, fast.Steps
}

// turns is the steps of a solver that needs only one: more can only average mirror images.
func (j *step) turns() int { return min(j.steps(1), core.Turns) }

// directSolver is like solver, for damage that the built-in model knows as a kind of noise. Other
// models take the schedule.
func (j *step) directSolver(direct core.Direct, schedule core.Fast) (solver, int) {
	if j.usesPaper() || !j.flowMap.KnowsNoise {
		return j.solver(schedule, usualPaper)
	}
	direct.Turns, direct.Seed = j.turns(), j.seed()
	return direct, direct.Turns
}
