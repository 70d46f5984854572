package main

import (
	"context"
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"flowrestore/cmd/flowrestore/internal/imagefile"
	"flowrestore/plugin"
)

// Up to this size, the next file is read and the last one written while this one is restored.
// Larger ones take turns, so that memory holds one input and one output.
const overlapBytes = 80 << 20

// transform turns the pixels of a file, or of one of its pages, into its result.
type transform func(item, *imagefile.File) (*plugin.Image, error)

// each transforms every item. One that fails is named, and the rest are still done. tasks names all
// that the work does to a photo.
func (o *options) each(ctx context.Context, items []item, tasks []string, c console, work transform) error {
	var failed atomic.Bool
	fail := func(err error) {
		if failed.Store(true); ctx.Err() == nil {
			c.report("%v", err)
		}
	}
	var writing sync.WaitGroup
	var ahead func() (*imagefile.File, error)
	for i, it := range items {
		if ctx.Err() != nil {
			failed.Store(true)
			break
		}
		if ahead == nil {
			ahead = startReading(it)
		}
		file, err := ahead()
		if ahead = nil; err != nil {
			fail(err)
			continue
		}
		if i+1 < len(items) && len(file.Image.Pix) <= overlapBytes {
			ahead = startReading(items[i+1])
		}
		if len(items) > 1 {
			it.progress = fmt.Sprintf("%d/%d ", i+1, len(items))
		}
		r := o.newResult(it, file, tasks, work)
		err = r.findChange(file)
		if writing.Wait(); err != nil {
			fail(err)
			continue
		}
		large := r.changed != nil && len(r.changed.image.Pix) > overlapBytes
		if large {
			debug.FreeOSMemory() // The encoder works outside Go's heap, and can have the input's room.
		}
		writing.Go(func() {
			if err := r.save(ctx); err != nil {
				fail(err)
			}
		})
		if large || r.paged { // Later pages are restored as they are written.
			writing.Wait()
		}
	}
	if writing.Wait(); failed.Load() {
		return errReported
	}
	return nil
}

func startReading(it item) func() (*imagefile.File, error) {
	read := sync.OnceValues(func() (*imagefile.File, error) {
		if it.err != nil {
			return nil, it.err
		}
		return imagefile.Read(it.input)
	})
	go func() { _, _ = read() }()
	return read
}

// limitGarbage keeps Go's uncollected garbage near a fixed size. By default it may grow as large
// as all that is live, which here includes the whole input and output.
func limitGarbage(liveBytes int) {
	const garbage, working = 24 << 20, 100 << 20
	debug.SetGCPercent(max(100*garbage/(liveBytes+working), 1))
}
