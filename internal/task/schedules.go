package task

import (
	"flowrestore/core"
	"flowrestore/internal/network"
)

// scheduled returns the fast solver with a model's figures, and its sigmas multiplied.
func scheduled(s network.Schedule, by float64) core.Fast {
	return core.Fast{Steps: s.Steps, From: by * s.From, To: by * s.To, Spread: s.Spread, Momentum: s.Momentum,
		DetailSteps: s.DetailSteps, Fresh: s.Fresh, Reach: s.Reach}
}

// agreeing is scheduled, for a result that agrees with the observation.
func agreeing(s network.Schedule, by float64) core.Fast {
	fast := scheduled(s, by)
	fast.EndOnData = true
	return fast
}

// reachFor returns the context that the network needs, for damage of that size.
func (j *step) reachFor(sigma float64) int {
	reach := j.tuning().Reach
	if sigma < reach.LightBelow {
		return reach.Light
	}
	return reach.Usual
}
