package parallel

import (
	"context"
	"sync/atomic"
)

// Queue hands each index in [0, n), in order, to whichever worker is free. Worker 0 is the caller's goroutine.
// The first error cancels the context that the others were given, and is returned.
func Queue(ctx context.Context, workers, n int, work func(ctx context.Context, worker, i int) error) error {
	shared, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var taken atomic.Int64
	For(workers, workers, func(worker int) {
		for i := int(taken.Add(1)) - 1; i < n && shared.Err() == nil; i = int(taken.Add(1)) - 1 {
			if err := work(shared, worker, i); err != nil {
				stop(err)
			}
		}
	})
	if err := ctx.Err(); err != nil {
		return err
	}
	return context.Cause(shared)
}
