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

	"flowrestore/internal/fault"
)

// The lengths of the input grain.
const plainGrain, mixedGrain = 9, 13

// Input is one call of a network: x is [1, 3, Height, Width].
type Input struct {
	X             []float32
	Width, Height int
	S, T          float32
	Grain         []float32
	Finer         []float32 // for a model from WithFiner: takes that output, which is four times as long as X
}

// oneOnGPU lets one session at a time be opened, run or closed on any GPU. DirectML takes one run at a
// time, and WebGPU's sessions share a context that has no lock.
var oneOnGPU sync.Mutex

// Session is a model loaded on one device.
type Session struct {
	session *ort.DynamicAdvancedSession
	grain   int // how many entries of it the model takes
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
func (m *Model) Open(device string, threads int) (*Session, error) {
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
	inputs, outputs := []string{"x", "s", "t"}, []string{"v"}
	if m.Grain {
		inputs, s.grain = append(inputs, "grain"), plainGrain
	}
	if m.Mixed {
		s.grain = mixedGrain
	}
	if m.finer {
		outputs = append(outputs, "finer")
	}
	if err := joinArena(options); err != nil {
		return nil, fault.New(fault.ErrRuntime, "ONNX Runtime: %w", err)
	}
	if s.session, err = m.load(inputs, outputs, options); err != nil {
		leaveArena()
	}
	if err != nil && device != CPU {
		return nil, fault.New(fault.ErrDevice, "device %s cannot load %s: %s", device, m.Name, brief(err))
	}
	if err != nil {
		return nil, m.unreadable(err)
	}
	return s, nil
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

// Run returns v, which has the shape of x. Cancelling ctx stops it within one layer's time.
func (s *Session) Run(ctx context.Context, in Input) (v []float32, err error) {
	defer turnOn(s.device)()
	v = make([]float32, len(in.X))
	shape, one := []int{1, 3, in.Height, in.Width}, []int{1}
	outputs, inputs := []Tensor{{v, shape}}, []Tensor{{in.X, shape}, {[]float32{in.S}, one}, {[]float32{in.T}, one}}
	if in.Finer != nil {
		outputs = append(outputs, Tensor{in.Finer, []int{1, 3, 2 * in.Height, 2 * in.Width}})
	}
	if s.grain > 0 {
		inputs = append(inputs, Tensor{in.Grain[:s.grain], []int{1, s.grain}})
	}
	if err := run(ctx, s.session, outputs, inputs); err != nil {
		return nil, err
	}
	return v, nil
}

// run fills the outputs, and checks that they are finite.
func run(ctx context.Context, session *ort.DynamicAdvancedSession, outputs, inputs []Tensor) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	var values []ort.Value
	for _, tensor := range slices.Concat(outputs, inputs) {
		var shape ort.Shape
		for _, side := range tensor.Shape {
			shape = append(shape, int64(side))
		}
		value, err := ort.NewTensor(shape, tensor.Data)
		if err != nil {
			return err
		}
		defer func() { _ = value.Destroy() }()
		values = append(values, value)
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
	err = session.RunWithOptions(values[len(outputs):], values[:len(outputs)], options)
	if !stop() {
		<-terminated
		return ctx.Err()
	}
	if err != nil {
		return errors.New(brief(err))
	}
	for _, output := range outputs {
		err = cmp.Or(err, checkFinite(output.Data))
	}
	return err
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
