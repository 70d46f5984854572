package core

import (
	"context"
	"sync"

	"flowrestore/internal/network/onnx"
)

// session is a model loaded on one device.
type session interface {
	Run(context.Context, onnx.Input) ([]float32, error)
	Close()
}

// lazySession loads its model when it is first run.
type lazySession struct {
	open   func() (session, error)
	once   sync.Once
	opened session
	err    error
}

func (l *lazySession) Run(ctx context.Context, in onnx.Input) ([]float32, error) {
	if l.once.Do(func() { l.opened, l.err = l.open() }); l.err != nil {
		return nil, l.err
	}
	return l.opened.Run(ctx, in)
}

func (l *lazySession) Close() {
	if l.opened != nil && l.err == nil {
		l.opened.Close()
	}
}

// variant is another form of the model, which is loaded when it is first needed.
type variant struct {
	device              string
	mender, int8, finer bool
	half                int // 1 or 2 if it has only that half of the threads
}

func (v variant) open(model *onnx.Model, threads int) (_ session, err error) {
	if v.mender {
		if model, err = model.Mender(); err != nil {
			return nil, err
		}
	}
	if v.half > 0 {
		threads = (threads + v.half - 1) / 2
	}
	if v.int8 {
		model = model.Int8()
	}
	if v.finer {
		model = model.WithFiner()
	}
	return model.Open(v.device, threads)
}
