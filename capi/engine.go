package main

// #include "bridge.h"
import "C"

import (
	"context"
	"runtime/cgo"
	"time"
	"unsafe"

	"flowrestore/plugin"
)

const progressInterval = 50 * time.Millisecond

func toEngine(engine *C.fr_engine) *plugin.Engine {
	if engine == nil {
		return nil
	}
	return cgo.Handle(engine.handle).Value().(*plugin.Engine)
}

//export goEngineCreate
func goEngineCreate(options *C.fr_engine_options, out **C.fr_engine) C.fr_status {
	return guard(func() error {
		var chosen plugin.EngineOptions
		if options != nil {
			if err := checkSize("the engine's options", options); err != nil {
				return err
			}
			chosen = plugin.EngineOptions{Model: C.GoString(options.model), Device: C.GoString(options.device), Threads: int(options.threads)}
		}
		engine, err := plugin.OpenEngine(chosen)
		if err == nil {
			*out = allocate(C.fr_engine{handle: C.uintptr_t(cgo.NewHandle(engine))})
		}
		return err
	})
}

//export goEngineFree
func goEngineFree(engine *C.fr_engine) {
	guard(func() error {
		toEngine(engine).Close()
		cgo.Handle(engine.handle).Delete()
		return nil
	})
}

//export goEngineDevice
func goEngineDevice(engine *C.fr_engine) *C.char {
	var name string
	guard(func() error {
		name = toEngine(engine).Device()
		return nil
	})
	return intern(name)
}

//export goOutputShape
func goOutputShape(r *C.fr_request, out *C.fr_image) C.fr_status {
	return guard(func() error {
		request, err := toRequest(r)
		if err != nil {
			return err
		}
		shape, err := plugin.OutputShape(request)
		if err == nil {
			// As bytes, because Go's write barrier must not see the pointer that C left uninitialised.
			overwrite(out, C.fr_image{width: C.int32_t(shape.Width), height: C.int32_t(shape.Height),
				channels: C.int32_t(shape.Channels), sample: C.fr_sample(shape.Sample)})
		}
		return err
	})
}

//export goRestoreInto
func goRestoreInto(engine *C.fr_engine, r *C.fr_request, output *C.fr_image, report **C.fr_report) C.fr_status {
	return guard(func() error { return restoreWith(toEngine(engine).RestoreInto, r, output, report) })
}

// restoreWith gives a report too, unless its place is nil.
func restoreWith(restore func(context.Context, *plugin.Image, plugin.Request) error, r *C.fr_request, output *C.fr_image, report **C.fr_report) error {
	request, err := toRequest(r)
	if err != nil {
		return err
	}
	dst, err := toImage("the output", output)
	if err != nil {
		return err
	}
	if report != nil {
		request.Report = new(plugin.Report)
	}
	err = watch(r.progress, r.user, func(ctx context.Context, progress func(float64)) error {
		request.Progress = progress
		return restore(ctx, dst, request)
	})
	if err == nil && report != nil {
		*report = fromReport(*request.Report)
	}
	return err
}

// watch runs work on another goroutine, and the host's callback on this one, which cgo has locked
// to the host's thread. The work waits for each answer, so that a cancel is never a step late.
func watch(callback C.fr_progress, user unsafe.Pointer, work func(context.Context, func(float64)) error) error {
	if callback == nil {
		return work(context.Background(), nil)
	}
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	reports, answers, ended := make(chan float64), make(chan struct{}), make(chan error)
	go func() {
		ended <- recovered(func() error {
			return work(ctx, func(done float64) {
				reports <- done
				<-answers
			})
		})
	}()
	ticker := time.NewTicker(progressInterval)
	defer ticker.Stop()
	var done float64
	ask := func() {
		if ctx.Err() == nil && C.bridge_progress(callback, C.double(done), user) == 0 {
			cancel()
		}
	}
	for {
		select {
		case err := <-ended:
			return err
		case done = <-reports:
			ask()
			answers <- struct{}{}
		case <-ticker.C:
			if done < 1 {
				ask()
			}
		}
	}
}
