package plugin

import (
	"cmp"
	"context"
	"image"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"flowrestore/internal/fault"
	"flowrestore/internal/network"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/task"
)

// EngineOptions chooses a model and where it runs. The zero value is the default.
type EngineOptions struct {
	Model   string // an ONNX file, or a name from the models folder; empty for the built-in model
	Device  string // auto, cpu, or another name from Devices
	Threads int    // 0 for one a core
}

// Engine is a set of networks on one device. It is safe for concurrent use. A nil *Engine stands for the one that
// the package keeps, which each request's task string may configure.
type Engine struct {
	models *network.Store

	mutex  sync.Mutex
	users  int
	closed bool
}

// OpenEngine loads ONNX Runtime, if need be, and a model.
func OpenEngine(options EngineOptions) (*Engine, error) {
	device := cmp.Or(options.Device, "auto")
	if !slices.Contains(task.DeviceNames(), device) {
		return nil, badArgument("device is %q, but must be one of %s", device, strings.Join(task.DeviceNames(), ", "))
	}
	if options.Threads < 0 || options.Threads > task.MostThreads {
		return nil, badArgument("threads is %d, but must be from 0 to %d", options.Threads, task.MostThreads)
	}
	models, err := network.Open(options.Model, device, cmp.Or(options.Threads, runtime.GOMAXPROCS(0)))
	if err != nil {
		return nil, err
	}
	return &Engine{models: models}, nil
}

// Close frees the engine once the calls under way have ended. Later calls fail.
func (e *Engine) Close() {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if !e.closed && e.users == 0 {
		e.models.Close()
	}
	e.closed = true
}

// Device names the device in use. With device auto that is the CPU until there has been enough
// work to be worth waking a GPU.
func (e *Engine) Device() string {
	if e == nil {
		kept.Lock()
		e = kept.engine
		kept.Unlock()
	}
	if e == nil {
		return "cpu"
	}
	return e.models.Device()
}

// Restore returns a restored copy of the request's image.
func (e *Engine) Restore(ctx context.Context, request Request) (result *Image, err error) {
	defer fault.Recover(&err)
	j, err := task.New(request)
	if err != nil {
		return nil, err
	}
	shape := j.Shape()
	dst := pixels.New(shape.Width, shape.Height, shape.Channels, shape.Sample)
	if err := e.run(ctx, dst, j, wishOf(j, request), request); err != nil {
		return nil, err
	}
	return dst, nil
}

// RestoreInto fills dst, which has OutputShape's size and channels and any sample type. It may
// share memory with the request's images, and is then untouched unless the call succeeds.
func (e *Engine) RestoreInto(ctx context.Context, dst *Image, request Request) (err error) {
	defer fault.Recover(&err)
	j, err := task.New(request)
	if err != nil {
		return err
	}
	if err := checkOutput(dst, j.Shape()); err != nil {
		return err
	}
	return e.run(ctx, dst, j, wishOf(j, request), request)
}

// wish is what a request wants of a prepared job.
type wish struct {
	region   image.Rectangle
	controls task.Controls
}

func wishOf(j *task.Job, request Request) wish { return wish{j.Region(), j.Controls(request.T)} }

func (e *Engine) run(ctx context.Context, dst *Image, j *task.Job, wanted wish, request Request) (err error) {
	if e, err = e.acquire(j); err != nil {
		return err
	}
	defer e.release()
	if err := j.Prepare(ctx, e.models, request.T, request.Progress); err != nil {
		return err
	}
	target := dst
	if j.Reads(dst) {
		target = pixels.New(dst.Width, dst.Height, dst.Channels, dst.Sample)
	}
	if err := j.Render(ctx, e.models, target, wanted.region, wanted.controls, request.Progress); err != nil {
		return err
	}
	if target != dst {
		pixels.Copy(dst, target, 0, 0)
	}
	if request.Report != nil {
		*request.Report = j.Report()
	}
	return nil
}

func checkOutput(dst *Image, want Image) error {
	if err := pixels.Check("the output", dst); err != nil {
		return err
	}
	if dst.Width != want.Width || dst.Height != want.Height || dst.Channels != want.Channels {
		return badArgument("the output is %dx%d with %d channels, but the result is %dx%d with %d",
			dst.Width, dst.Height, dst.Channels, want.Width, want.Height, want.Channels)
	}
	return nil
}

// kept is the engine behind a nil *Engine: the one that was last asked for.
var kept struct {
	sync.Mutex
	engine   *Engine
	options  EngineOptions
	modified time.Time // of the model's file
}

// acquire returns the engine to use, which stays loaded until release.
func (e *Engine) acquire(j *task.Job) (*Engine, error) {
	if e != nil {
		if name := j.EngineParam(); name != "" {
			return nil, badArgument("%s belongs to the engine: set it when creating one, not in the task", name)
		}
		return e, e.hold()
	}
	var options EngineOptions
	options.Model, options.Device, options.Threads = j.Engine()
	var modified time.Time
	if info, err := os.Stat(network.Locate(options.Model)); err == nil {
		modified = info.ModTime()
	}
	kept.Lock()
	defer kept.Unlock()
	if kept.engine == nil || kept.options != options || !kept.modified.Equal(modified) {
		opened, err := OpenEngine(options)
		if err != nil {
			return nil, err
		}
		if kept.engine != nil {
			kept.engine.Close()
		}
		kept.engine, kept.options, kept.modified = opened, options, modified
	}
	return kept.engine, kept.engine.hold()
}

func (e *Engine) hold() error {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if e.closed {
		return badArgument("the engine is closed")
	}
	e.users++
	return nil
}

func (e *Engine) release() {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if e.users--; e.closed && e.users == 0 {
		e.models.Close()
	}
}

func badArgument(format string, args ...any) error {
	return fault.New(fault.ErrArgument, format, args...)
}
