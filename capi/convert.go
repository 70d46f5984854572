// Command capi is the C API of include/flowrestore.h. Build it with -buildmode=c-shared.
package main

/*
#cgo CFLAGS: -I${SRCDIR}/../include -Wall -Wextra -Werror -Wno-unused-parameter
#cgo linux LDFLAGS: -ldl
#include <stdlib.h>
#include "bridge.h"
*/
import "C"

import (
	"context"
	"errors"
	"image"
	"slices"
	"unsafe"

	"flowrestore/internal/fault"
	"flowrestore/internal/network/onnx"
	"flowrestore/internal/picture/pixels"
	"flowrestore/plugin"
)

func main() {}

func init() {
	onnx.Self = func() (string, error) {
		if path := C.GoString(C.bridge_self()); path != "" {
			return path, nil
		}
		return "", errors.New("the library's own path is unknown")
	}
}

var statuses = map[error]C.fr_status{
	context.Canceled: C.FR_CANCELLED, plugin.ErrArgument: C.FR_ERROR_ARGUMENT, plugin.ErrLimit: C.FR_ERROR_LIMIT,
	plugin.ErrRuntime: C.FR_ERROR_RUNTIME, plugin.ErrModel: C.FR_ERROR_MODEL, plugin.ErrDevice: C.FR_ERROR_DEVICE,
}

// guard runs an export's body. A panic would kill the host, so it becomes a status like any error.
func guard(body func() error) C.fr_status {
	err := recovered(body)
	if err == nil {
		return C.FR_OK
	}
	status, text := C.fr_status(C.FR_ERROR_INTERNAL), err.Error()
	for cause, s := range statuses {
		if errors.Is(err, cause) {
			status = s
		}
	}
	if status == C.FR_CANCELLED {
		text = "cancelled"
	}
	message := C.CString(text)
	defer C.free(unsafe.Pointer(message))
	return C.bridge_fail(status, message)
}

func recovered(body func() error) (err error) {
	defer fault.Recover(&err)
	return body()
}

func null(what string) error { return fault.New(fault.ErrArgument, "%s is NULL", what) }

// checkSize accepts a struct from this header, or from a later one if its new fields are unused.
func checkSize[T any](what string, p *T) error {
	if p == nil {
		return null(what)
	}
	const largest = 4096
	size, known := uintptr(*(*C.size_t)(unsafe.Pointer(p))), unsafe.Sizeof(*p)
	if size < known || size > largest {
		return fault.New(fault.ErrArgument, "%s has size %d: set that field to the struct's sizeof, %d", what, size, known)
	}
	if slices.ContainsFunc(unsafe.Slice((*byte)(unsafe.Pointer(p)), size)[known:], func(b byte) bool { return b != 0 }) {
		return fault.New(fault.ErrArgument, "%s uses fields that flowrestore %s does not know: update the library", what, plugin.Version)
	}
	return nil
}

func toImage(what string, m *C.fr_image) (*plugin.Image, error) {
	if m == nil {
		return nil, null(what)
	}
	out := &plugin.Image{Width: int(m.width), Height: int(m.height), Channels: int(m.channels),
		Sample: plugin.Sample(m.sample), Stride: int(m.row_stride)}
	span, err := pixels.Span(what, out)
	if err != nil {
		return nil, err
	}
	if m.pixels == nil {
		return nil, fault.New(fault.ErrArgument, "%s has NULL pixels", what)
	}
	out.Pix = unsafe.Slice((*byte)(m.pixels), span)
	return out, nil
}

func toRequest(r *C.fr_request) (request plugin.Request, err error) {
	if err := checkSize("the request", r); err != nil {
		return request, err
	}
	if r.task == nil {
		return request, null("the task")
	}
	corner := image.Pt(int(r.region.x), int(r.region.y))
	request = plugin.Request{Task: C.GoString(r.task), T: float64(r.t), Linear: r.linear != 0, Images: map[string]*plugin.Image{},
		Region: image.Rectangle{corner, corner.Add(image.Pt(int(r.region.width), int(r.region.height)))}}
	if request.Image, err = toImage("the image", r.image); err != nil {
		return request, err
	}
	const mostImages = 64
	if r.image_count > mostImages || r.images == nil && r.image_count > 0 {
		return request, fault.New(fault.ErrArgument, "image_count is %d, but images does not hold that many", r.image_count)
	}
	for _, named := range unsafe.Slice(r.images, r.image_count) {
		if named.name == nil {
			return request, null("an image's name")
		}
		name := C.GoString(named.name)
		if request.Images[name] != nil {
			return request, fault.New(fault.ErrArgument, "%s is given twice", name)
		}
		if request.Images[name], err = toImage(name, named.image); err != nil {
			return request, err
		}
	}
	return request, nil
}

func flag(on bool) C.int32_t {
	if on {
		return 1
	}
	return 0
}

// allocate copies a value to C memory.
func allocate[T any](value T) *T {
	p := (*T)(C.calloc(1, C.size_t(unsafe.Sizeof(value))))
	*p = value
	return p
}

func overwrite[T any](dst *T, value T) {
	size := unsafe.Sizeof(value)
	copy(unsafe.Slice((*byte)(unsafe.Pointer(dst)), size), unsafe.Slice((*byte)(unsafe.Pointer(&value)), size))
}
