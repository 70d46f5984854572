// Package parallel runs the project's parallel loops.
package parallel

import (
	"sync"
	"sync/atomic"
)

// Ranges splits [0, n) among up to `threads` goroutines, of which the first is the caller's, and waits
// for them. A panic in one is raised again in the caller, where the library's exports recover it before
// it can kill the host.
func Ranges(threads, n int, work func(from, to int)) {
	threads = min(threads, n)
	if threads <= 1 {
		work(0, n)
		return
	}
	var group sync.WaitGroup
	var failure atomic.Pointer[any]
	part := func(i int) {
		defer func() {
			if cause := recover(); cause != nil {
				failure.Store(&cause)
			}
		}()
		work(i*n/threads, (i+1)*n/threads)
	}
	for i := 1; i < threads; i++ {
		group.Go(func() { part(i) })
	}
	part(0)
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
