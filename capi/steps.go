package main

// #include <stdlib.h>
// #include "bridge.h"
import "C"

import (
	"runtime/cgo"
	"slices"

	"flowrestore/plugin"
)

//export goStepsParse
func goStepsParse(text *C.char, out **C.fr_step) C.fr_status {
	return guard(func() error {
		if text == nil {
			return null("the task")
		}
		steps, err := plugin.Steps(C.GoString(text))
		if err != nil {
			return err
		}
		memory := &owned{}
		var first *C.bridge_step
		for _, step := range slices.Backward(steps) {
			row := slices.IndexFunc(tasks(), func(t *C.fr_task) bool { return C.GoString(t.name) == step.Task })
			made := own(memory, allocate(C.bridge_step{step: C.fr_step{size: C.sizeof_fr_step, task: tasks()[row],
				names: memory.texts(step.Names), values: memory.texts(step.Values)}}))
			if first != nil {
				made.step.next = &first.step
			}
			first = made
		}
		first.handle = C.uintptr_t(cgo.NewHandle(memory))
		*out = &first.step
		return nil
	})
}
