package onnx

import (
	"context"

	ort "github.com/yalue/onnxruntime_go"

	"flowrestore/internal/fault"
	"flowrestore/internal/network/weights"
)

// Aide is one of the small built-in networks that serve the tasks. It has one input and one output,
// and runs on the CPU. It is safe for concurrent use.
type Aide struct {
	name    string
	session *ort.DynamicAdvancedSession
}

// Tensor is samples, and their shape.
type Tensor struct {
	Data  []float32
	Shape []int
}

// OpenDustFinder loads the network from RGB [1, 3, H, W] to each pixel's log odds of being dust.
func OpenDustFinder(threads int) (*Aide, error) {
	return openAide("the dust finder", weights.Dust, "photo", "odds", threads)
}

// OpenColourGuesser loads the network from a grey square to a chart of its likely colours.
func OpenColourGuesser(threads int) (*Aide, error) {
	return openAide("the colour guesser", weights.Colours, "grey", "chart", threads)
}

func openAide(name string, model []byte, input, output string, threads int) (*Aide, error) {
	if err := Load(); err != nil {
		return nil, err
	}
	options, err := sessionOptions(threads)
	if err != nil {
		return nil, err
	}
	defer func() { _ = options.Destroy() }()
	session, err := offHostThread(func() (*ort.DynamicAdvancedSession, error) {
		return ort.NewDynamicAdvancedSessionWithONNXData(model, []string{input}, []string{output}, options)
	})
	if err != nil {
		return nil, fault.New(fault.ErrRuntime, "ONNX Runtime cannot load %s: %s", name, brief(err))
	}
	return &Aide{name, session}, nil
}

// Run fills out.
func (a *Aide) Run(ctx context.Context, out, in Tensor) error {
	err := run(ctx, a.session, []Tensor{out}, []Tensor{in})
	if err != nil && ctx.Err() == nil {
		return fault.New(fault.ErrRuntime, "ONNX Runtime cannot run %s: %w", a.name, err)
	}
	return err
}

// Close frees the network. No run may be under way.
func (a *Aide) Close() { _ = a.session.Destroy() }
