package vips

// #include "bridge.h"
import "C"

import (
	"context"
	"unsafe"
)

// Encode closes the image, and passes its file to use, which may change the bytes but not keep
// them. The saver is an extension with libvips's options, such as ".jpg[Q=90]".
func (m *Image) Encode(ctx context.Context, saver string, use func(file []byte) error) error {
	var data unsafe.Pointer
	var size C.size_t
	done := make(chan error)
	// Not every encoder can be stopped, so an interrupted one is left to finish unheard.
	go func() {
		var err error
		data, err = call(func() unsafe.Pointer { return C.bridge_encode(m.handle, cText(saver), &size) })
		m.Close()
		select {
		case done <- err:
		case <-ctx.Done():
			C.bridge_free(data)
		}
	}()
	select {
	case <-ctx.Done():
		return ctx.Err()
	case err := <-done:
		if err != nil {
			return err
		}
		defer C.bridge_free(data)
		return use(unsafe.Slice((*byte)(data), size))
	}
}
