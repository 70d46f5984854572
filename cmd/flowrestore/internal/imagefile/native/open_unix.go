//go:build unix

package native

/*
#cgo linux LDFLAGS: -ldl
#include <dlfcn.h>
#include <stdlib.h>
*/
import "C"

import (
	"errors"
	"runtime"
	"unsafe"
)

func open(path string) (find func(name string) uintptr, err error) {
	runtime.LockOSThread() // dlerror's text belongs to the thread.
	defer runtime.UnlockOSThread()
	text := C.CString(path)
	defer C.free(unsafe.Pointer(text))
	library := C.dlopen(text, C.RTLD_NOW|C.RTLD_LOCAL)
	if library == nil {
		return nil, errors.New(C.GoString(C.dlerror()))
	}
	return func(name string) uintptr {
		text := C.CString(name)
		defer C.free(unsafe.Pointer(text))
		return uintptr(C.dlsym(library, text))
	}, nil
}
