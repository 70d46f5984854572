// Package fault sorts errors by cause, which the C API reports as a status.
package fault

import (
	"errors"
	"fmt"
)

// The causes. Test for one with errors.Is.
var (
	ErrArgument = errors.New("invalid argument")
	ErrLimit    = errors.New("limit exceeded")
	ErrRuntime  = errors.New("ONNX Runtime is unusable")
	ErrModel    = errors.New("model is unusable")
	ErrDevice   = errors.New("device is unusable")
)

type caused struct {
	error
	cause error
}

func (e caused) Unwrap() []error { return []error{e.error, e.cause} }

// New formats an error that has the given cause. The cause's own text is not shown.
func New(cause error, format string, args ...any) error {
	return caused{fmt.Errorf(format, args...), cause}
}

// Recover turns a panic into an error. Defer it in every goroutine and export.
func Recover(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("internal error, please report it: %v", cause)
	}
}
