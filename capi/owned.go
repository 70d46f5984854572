package main

// #include <stdlib.h>
// #include "bridge.h"
import "C"

import (
	"runtime/cgo"
	"unsafe"
)

// owned is the blocks of C memory that one call frees together.
type owned struct {
	blocks  []unsafe.Pointer
	figures []map[string]float64 // of each report among them
}

func own[T any](o *owned, block *T) *T {
	o.blocks = append(o.blocks, unsafe.Pointer(block))
	return block
}

func (o *owned) text(s string) *C.char { return own(o, C.CString(s)) }

func (o *owned) texts(all []string) **C.char { return own(o, nullTerminated(all, o.text)) }

//export goFree
func goFree(handle C.uintptr_t) {
	guard(func() error {
		for _, block := range cgo.Handle(handle).Value().(*owned).blocks {
			C.free(block)
		}
		cgo.Handle(handle).Delete()
		return nil
	})
}
