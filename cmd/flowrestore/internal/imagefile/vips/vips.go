// Package vips decodes and encodes pixels with libvips. All functions may be called concurrently,
// but an Image serves one goroutine at a time.
package vips

/*
#cgo CFLAGS: -Wall -Wextra -Werror -Wno-unused-parameter
#include "bridge.h"
*/
import "C"

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unsafe"

	"flowrestore/cmd/flowrestore/internal/imagefile/native"
)

// Start loads libvips, once. Its error is about the installation, and not about any file.
var Start = sync.OnceValue(func() error {
	addresses, err := native.Load(C.GoString(C.bridge_functions), "libvips")
	if err == nil && C.bridge_start((*C.uintptr_t)(unsafe.Pointer(&addresses[0]))) != 0 {
		return errors.New("cannot start libvips: " + takeError())
	}
	return err
})

// calling lets one call run at a time, since libvips has one error buffer for all threads.
var calling sync.Mutex

// call runs a function of the bridge, which returns nil if it fails.
func call[T comparable](function func() T) (result T, err error) {
	if err := Start(); err != nil {
		return result, err
	}
	calling.Lock()
	defer calling.Unlock()
	var failed T
	result = function()
	if reason := takeError(); result == failed {
		return result, errors.New(cmp.Or(reason, "its pixel data is not valid"))
	}
	return result, nil
}

// speaker matches the name of the C function or class that starts each line of an error.
var speaker = regexp.MustCompile(`(?m)^\w+: `)

// takeError empties the error buffer, and returns what it said as one line.
func takeError() string {
	text := C.bridge_error()
	defer C.bridge_free(unsafe.Pointer(text))
	lines := strings.Split(strings.TrimSpace(speaker.ReplaceAllString(C.GoString(text), "")), "\n")
	const mostLines = 2 // the cause comes first, then its echoes
	lines = slices.Compact(slices.DeleteFunc(lines, func(line string) bool { return line == "" }))
	return strings.Join(lines[:min(len(lines), mostLines)], "; ")
}

// cText returns a string as C reads it, for the length of one call.
func cText(text string) *C.char { return (*C.char)(unsafe.Pointer(unsafe.StringData(text + "\x00"))) }
