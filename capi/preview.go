package main

// #include "bridge.h"
import "C"

import (
	"runtime/cgo"

	"flowrestore/plugin"
)

func withPreview(preview *C.fr_preview, body func(*plugin.Preview) error) C.fr_status {
	return guard(func() error {
		if preview == nil {
			return null("the preview")
		}
		return body(cgo.Handle(preview.handle).Value().(*plugin.Preview))
	})
}

//export goPreviewCreate
func goPreviewCreate(engine *C.fr_engine, out **C.fr_preview) C.fr_status {
	return guard(func() error {
		*out = allocate(C.fr_preview{handle: C.uintptr_t(cgo.NewHandle(toEngine(engine).NewPreview()))})
		return nil
	})
}

//export goPreviewFree
func goPreviewFree(preview *C.fr_preview) {
	withPreview(preview, func(p *plugin.Preview) error {
		p.Close()
		cgo.Handle(preview.handle).Delete()
		return nil
	})
}

//export goPreviewRequest
func goPreviewRequest(preview *C.fr_preview, r *C.fr_request) C.fr_status {
	return withPreview(preview, func(p *plugin.Preview) error {
		request, err := toRequest(r)
		if err != nil {
			return err
		}
		return p.Request(request)
	})
}

//export goPreviewPoll
func goPreviewPoll(preview *C.fr_preview, out *C.fr_preview_state) C.fr_status {
	return withPreview(preview, func(p *plugin.Preview) error {
		if err := checkSize("the state", out); err != nil {
			return err
		}
		state, err := p.State()
		out.stage, out.busy, out.serial = C.fr_stage(state.Stage), flag(state.Busy), C.uint32_t(state.Serial)
		return err
	})
}

//export goPreviewDraw
func goPreviewDraw(preview *C.fr_preview, view C.fr_view, output *C.fr_image) C.fr_status {
	return withPreview(preview, func(p *plugin.Preview) error {
		dst, err := toImage("the output", output)
		if err != nil {
			return err
		}
		return p.Draw(dst, plugin.View(view))
	})
}

//export goPreviewRestore
func goPreviewRestore(preview *C.fr_preview, r *C.fr_request, output *C.fr_image) C.fr_status {
	return withPreview(preview, func(p *plugin.Preview) error { return restoreWith(p.RestoreInto, r, output, nil) })
}

//export goPreviewEstimate
func goPreviewEstimate(preview *C.fr_preview, param *C.char, out *C.double) {
	withPreview(preview, func(p *plugin.Preview) error {
		if value, known := p.Estimate(C.GoString(param)); known {
			*out = C.double(value)
		}
		return nil
	})
}
