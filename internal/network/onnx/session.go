package onnx

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	ort "github.com/yalue/onnxruntime_go"
	"golang.org/x/sys/cpu"

	"flowrestore/internal/fault"
)

// HasQuickInt8 reports that this processor gains by a model's 8-bit form.
func HasQuickInt8() bool { return cpu.X86.HasAVX2 || cpu.ARM64.HasASIMDDP }

// oneOnGPU lets one session at a time be opened, run or closed on any GPU. DirectML takes one run at a
// time, and WebGPU's sessions share a context that has no lock.
var oneOnGPU sync.Mutex

// Session is a model loaded on one device.
type Session struct {
	session *ort.DynamicAdvancedSession
	device  string
}

// turnOn waits until a device may be used, and returns what ends that turn.
func turnOn(device string) (end func()) {
	if device == CPU {
		return func() {}
	}
	oneOnGPU.Lock()
	return oneOnGPU.Unlock
}

// Open loads the model on a device. Threads is for the CPU.
func (source *Source) Open(outputs, inputs []string, device string, threads int) (*Session, error) {
	defer turnOn(device)()
	options, err := sessionOptions(threads)
	if err != nil {
		return nil, err
	}
	defer func() { _ = options.Destroy() }()
	if err := addProvider(options, device); err != nil {
		return nil, err
	}
	s := &Session{device: device}
	if err := joinArena(options); err != nil {
		return nil, fault.New(fault.ErrRuntime, "ONNX Runtime: %w", err)
	}
	if s.session, err = offHostThread(func() (*ort.DynamicAdvancedSession, error) { return source.load(outputs, inputs, options) }); err != nil {
		leaveArena()
	}
	if err != nil && device != CPU {
		return nil, fault.New(fault.ErrDevice, "device %s cannot load %s: %s", device, source.Name, brief(err))
	}
	if err != nil {
		return nil, source.unreadable(err)
	}
	return s, nil
}

func (source *Source) load(outputs, inputs []string, options *ort.SessionOptions) (*ort.DynamicAdvancedSession, error) {
	data, err := source.Read()
	if err != nil {
		return nil, err
	}
	if pruned := withOnly(data, outputs); pruned != nil {
		// This fails for a model that has subgraphs, or weights in other files.
		if session, err := ort.NewDynamicAdvancedSessionWithONNXData(pruned, inputs, outputs, options); err == nil {
			return session, nil
		}
	}
	if source.Path != "" {
		return ort.NewDynamicAdvancedSession(source.Path, inputs, outputs, options)
	}
	return ort.NewDynamicAdvancedSessionWithONNXData(data, inputs, outputs, options)
}

func sessionOptions(threads int) (*ort.SessionOptions, error) {
	options, err := ort.NewSessionOptions()
	if err != nil {
		return nil, fault.New(fault.ErrRuntime, "ONNX Runtime: %w", err)
	}
	err = errors.Join(
		options.SetIntraOpNumThreads(threads),
		options.SetLogSeverityLevel(ort.LoggingLevelFatal),
		// A pattern is kept for each input size, and tiles come in many.
		options.SetMemPattern(false),
		// Between runs the cores belong to Go's loops and to the host.
		options.AddSessionConfigEntry("session.force_spinning_stop", "1"),
	)
	if err != nil {
		_ = options.Destroy()
		return nil, fault.New(fault.ErrRuntime, "ONNX Runtime: %w", err)
	}
	return options, nil
}

// Close frees the session. No run may be under way.
func (s *Session) Close() {
	defer turnOn(s.device)()
	_ = s.session.Destroy()
	leaveArena()
}

// Run fills the outputs, and checks that they are finite. Cancelling ctx stops it within one layer's time.
func (s *Session) Run(ctx context.Context, outputs, inputs []Tensor) error {
	var values []ort.Value
	for _, tensor := range slices.Concat(outputs, inputs) {
		value, err := tensor.value()
		if err != nil {
			return err
		}
		defer func() { _ = value.Destroy() }()
		values = append(values, value)
	}
	if err := s.run(ctx, values[:len(outputs)], values[len(outputs):]); err != nil {
		return err
	}
	var err error
	for i, output := range outputs {
		output.take(values[i])
		err = cmp.Or(err, checkFinite(output.Data))
	}
	return err
}

// run is the part that needs the device's turn.
func (s *Session) run(ctx context.Context, outputs, inputs []ort.Value) error {
	defer turnOn(s.device)()
	if err := ctx.Err(); err != nil {
		return err
	}
	options, err := ort.NewRunOptions()
	if err != nil {
		return err
	}
	defer func() { _ = options.Destroy() }()
	terminated := make(chan struct{})
	stop := context.AfterFunc(ctx, func() {
		_ = options.Terminate()
		close(terminated)
	})
	err = s.session.RunWithOptions(inputs, outputs, options)
	if !stop() {
		<-terminated
		return ctx.Err()
	}
	if err != nil {
		return errors.New(brief(err))
	}
	return nil
}

func checkFinite(v []float32) error {
	for _, sample := range v {
		if sample-sample != 0 {
			return fmt.Errorf("its output holds %v", sample)
		}
	}
	return nil
}

// The runtime's messages quote its own source: a path, a line and a C++ signature.
var sourceReference = regexp.MustCompile(`\S+\.(cc|h|cpp):\d+ (.*?\(.*?\)( const)? )?|\[ONNXRuntimeError\] : \d+ : \w+ : `)

func brief(err error) string {
	return strings.Join(strings.Fields(sourceReference.ReplaceAllString(err.Error(), "")), " ")
}
