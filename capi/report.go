package main

// #include <stdlib.h>
// #include "bridge.h"
import "C"

import (
	"context"
	"runtime/cgo"

	"flowrestore/internal/picture/pixels"
	"flowrestore/plugin"
)

// fromReport copies a report to C memory, which fr_report_free releases.
func fromReport(r plugin.Report) *C.fr_report {
	whole := allocate(C.bridge_report{handle: C.uintptr_t(cgo.NewHandle(r.Measured)),
		report: C.fr_report{size: C.sizeof_fr_report, line: C.CString(r.Line), untouched: flag(r.Untouched), advice: intern(r.Advice)}})
	if m := r.Found; m != nil {
		whole.found = C.fr_image{pixels: C.CBytes(m.Pix), width: C.int32_t(m.Width), height: C.int32_t(m.Height),
			channels: C.int32_t(m.Channels), sample: C.fr_sample(m.Sample), row_stride: C.ptrdiff_t(m.Width * pixels.PixelBytes(m))}
		whole.report.found = &whole.found
	}
	return &whole.report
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
		if value, known := cgo.Handle(report.handle).Value().(map[string]float64)[C.GoString(name)]; known {
			*out = C.double(value)
		}
		return nil
	})
}

//export goReportFree
func goReportFree(report *C.bridge_report) {
	guard(func() error {
		cgo.Handle(report.handle).Delete()
		return nil
	})
}
