package network

import (
	"context"
	"slices"
	"strings"
	"sync"

	"flowrestore/internal/fault"
	"flowrestore/internal/network/onnx"
)

// session is a model loaded on one device.
type session interface {
	Run(ctx context.Context, outputs, inputs []Tensor) error
	Close()
}

// form is one way to load a model. Most jobs need one or two.
type form struct {
	source          *onnx.Source
	inputs, outputs string // their names, with the separator between
	device          string
	threads         int
	half            Half
}

const separator = "\x00"

func (n Network) form(device string, outputs, inputs []Tensor) form {
	f := form{source: &n.model.float, inputs: names(inputs), outputs: names(outputs), device: device, threads: n.store.threads}
	if device != onnx.CPU {
		return f
	}
	if n.int8 && n.model.int8 != nil {
		f.source = n.model.int8
	}
	if n.half > 0 {
		f.threads = max((f.threads+int(n.half)-1)/2, 1)
	}
	if f.threads > 1 { // A session of one thread runs in its caller's, so all can share it.
		f.half = n.half
	}
	return f
}

func names(tensors []Tensor) string {
	var all []string
	for _, tensor := range tensors {
		all = append(all, tensor.Name)
	}
	return strings.Join(all, separator)
}

func (f form) open() (session, error) {
	return f.source.Open(strings.Split(f.outputs, separator), strings.Split(f.inputs, separator), f.device, f.threads)
}

// session returns the one for a form. The mutex is held.
func (s *Store) session(f form) *lazySession {
	if s.sessions[f] == nil {
		s.sessions[f] = &lazySession{form: f, open: s.open}
	}
	return s.sessions[f]
}

// lazySession loads its model when it is first run, and says what is to blame for a failure.
type lazySession struct {
	form
	open   func(form) (session, error)
	once   sync.Once
	opened session
	err    error
}

func (l *lazySession) Run(ctx context.Context, outputs, inputs []Tensor) error {
	if l.once.Do(func() { l.opened, l.err = l.open(l.form) }); l.err != nil {
		return l.err
	}
	switch err := l.opened.Run(ctx, outputs, inputs); {
	case err == nil || ctx.Err() != nil:
		return ctx.Err()
	case l.device != onnx.CPU:
		return fault.New(fault.ErrDevice, "device %s failed: %w", l.device, err)
	case slices.Contains(strings.Split(l.outputs, separator), "v"):
		return fault.New(fault.ErrModel, "%s does not run as a flow map: %w", l.source.Name, err)
	case l.source.Path != "":
		return fault.New(fault.ErrModel, "%s does not run: %w", l.source.Name, err)
	default:
		return fault.New(fault.ErrRuntime, "ONNX Runtime cannot run %s: %w", l.source.Name, err)
	}
}

func (l *lazySession) Close() {
	if l.opened != nil && l.err == nil {
		l.opened.Close()
	}
}
