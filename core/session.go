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
