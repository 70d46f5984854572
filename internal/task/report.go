package task

import (
	"fmt"
	"maps"
	"strconv"
)

// Report says what was measured in an image, and what was done about it.
type Report struct {
	Line      string             // one line for a person
	Untouched bool               // the image needed nothing, or nothing could be done; Line says why
	Measured  map[string]float64 // by name: noise, quality, blur, and any parameter that was estimated
	Found     *Image             // the kernel that deblur estimated or the mask that dust found, grey and packed; or nil
	Advice    string             // from Inspect: the task that would help, or empty if none would
}

// Report describes a prepared job.
func (j *Job) Report() Report {
	return Report{Line: j.plan.did, Untouched: j.plan.solve == nil, Measured: maps.Clone(j.estimates), Found: j.plan.found}
}

// leftAlone is the plan that changes nothing.
func leftAlone(reason string, args ...any) plan {
	return plan{did: "left alone: " + fmt.Sprintf(reason, args...)}
}

// figure writes a measurement with no more digits than it can be trusted for.
func figure(v float64) string {
	if v >= 10 {
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strconv.FormatFloat(v, 'g', 2, 64)
}
