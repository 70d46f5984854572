// Package parallel runs the project's parallel loops.
package parallel

import (
	"sync"
	"sync/atomic"
)

// Ranges splits [0, n) among up to `threads` goroutines and waits for them. A panic in one is
// raised again in the caller, where the library's exports recover it before it can kill the host.
func Ranges(threads, n int, work func(from, to int)) {
	threads = min(threads, n)
	if threads <= 1 {
		work(0, n)
		return
	}
	var group sync.WaitGroup
	var failure atomic.Pointer[any]
	for i := range threads {
		group.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					failure.Store(&cause)
				}
			}()
			work(i*n/threads, (i+1)*n/threads)
		})
	}
	group.Wait()
	if cause := failure.Load(); cause != nil {
		panic(*cause)
	}
}

// For calls work for each index in [0, n).
func For(threads, n int, work func(i int)) {
	Ranges(threads, n, func(from, to int) {
		for i := from; i < to; i++ {
			work(i)
		}
	})
}
