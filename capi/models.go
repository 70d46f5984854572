package main

// #include "bridge.h"
import "C"

import (
	"context"
	"unsafe"

	"flowrestore/plugin"
)

//export goModelAt
func goModelAt(flags C.uint32_t, index C.int32_t) (name *C.char) {
	guard(func() error {
		names, err := plugin.Models(plugin.ModelKinds(flags))
		if index >= 0 && int(index) < len(names) {
			name = intern(names[index])
		}
		return err
	})
	return name
}

//export goModelAdd
func goModelAdd(flags C.uint32_t, file *C.char, progress C.fr_progress, user unsafe.Pointer, out **C.char) C.fr_status {
	return guard(func() error {
		if file == nil {
			return null("the file")
		}
		return watch(progress, user, func(ctx context.Context, _ func(float64)) error {
			name, err := plugin.AddModel(ctx, C.GoString(file), plugin.ModelKinds(flags))
			if err == nil {
				*out = intern(name)
			}
			return err
		})
	})
}
