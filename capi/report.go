package main

// #include <stdlib.h>
// #include "bridge.h"
import "C"

import (
	"context"
	"runtime/cgo"
	"unsafe"

	"flowrestore/internal/picture/pixels"
	"flowrestore/plugin"
)

// fromReport copies a report to C memory, which fr_report_free releases.
func fromReport(r plugin.Report) *C.fr_report {
	memory := &owned{}
	return memory.report(r, C.uintptr_t(cgo.NewHandle(memory)))
}

func (o *owned) report(r plugin.Report, handle C.uintptr_t) *C.fr_report {
	made := own(o, allocate(C.bridge_report{handle: handle, figures: C.size_t(len(o.figures)), report: C.fr_report{size: C.sizeof_fr_report,
		line: o.text(r.Line), untouched: flag(r.Untouched), advice: intern(r.Advice), warnings: o.texts(r.Warnings), task: intern(r.Task)}}))
	o.figures = append(o.figures, r.Measured)
	made.report.steps = own(o, nullTerminated(r.Steps, func(step plugin.Report) *C.fr_report { return o.report(step, handle) }))
	for i, step := range unsafe.Slice(made.report.steps, len(r.Steps)) {
		if r.Steps[i].Found == r.Found { // A mask is large, so the two share it.
			made.report.found = step.found
		}
	}
	if m := r.Found; m != nil && made.report.found == nil {
		made.report.found = own(o, allocate(C.fr_image{pixels: unsafe.Pointer(own(o, (*byte)(C.CBytes(m.Pix)))), width: C.int32_t(m.Width),
			height: C.int32_t(m.Height), channels: C.int32_t(m.Channels), sample: C.fr_sample(m.Sample), row_stride: C.ptrdiff_t(m.Width * pixels.PixelBytes(m))}))
	}
	return &made.report
}

//export goInspect
func goInspect(image *C.fr_image, linear C.int32_t, out **C.fr_report) C.fr_status {
	return guard(func() error {
		m, err := toImage("the image", image)
		if err != nil {
			return err
		}
		report, err := plugin.Inspect(context.Background(), plugin.Request{Image: m, Linear: linear != 0})
		if err == nil {
			*out = fromReport(report)
		}
		return err
	})
}

//export goPreviewReport
func goPreviewReport(preview *C.fr_preview, out **C.fr_report) C.fr_status {
	return withPreview(preview, func(p *plugin.Preview) error {
		if report, known := p.Report(); known {
			*out = fromReport(report)
		}
		return nil
	})
}

//export goReportValue
func goReportValue(report *C.bridge_report, name *C.char, out *C.double) {
	guard(func() error {
		if value, known := cgo.Handle(report.handle).Value().(*owned).figures[report.figures][C.GoString(name)]; known {
			*out = C.double(value)
		}
		return nil
	})
}
