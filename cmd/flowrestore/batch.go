package main

import (
	"cmp"
	"context"
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"flowrestore/cmd/flowrestore/internal/imagefile"
	"flowrestore/internal/picture/pixels"
	"flowrestore/plugin"
)

// Up to this size, the next file is read and the last one written while this one is restored.
// Larger ones take turns, so that memory holds one input and one output.
const overlapBytes = 80 << 20

// transform turns a file's pixels into its result.
type transform func(item, *imagefile.File) (*plugin.Image, error)

// each transforms every item. One that fails is named, and the rest are still done.
func (o *options) each(ctx context.Context, items []item, c console, work transform) error {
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
		c.warn(it.input, file.Warnings)
		result, err := work(it, file)
		if writing.Wait(); err != nil {
			fail(fmt.Errorf("%s: %w", it.input, err))
			continue
		}
		metadata := file.Metadata.Resized(pixels.Bounds(file.Image).Max, pixels.Bounds(result).Max)
		if _, err := imagefile.ParseFormat(string(file.Format)); err == nil && it.output == imagefile.Standard {
			o.format = cmp.Or(o.format, string(file.Format))
		}
		if len(result.Pix) > overlapBytes {
			debug.FreeOSMemory() // The encoder works outside Go's heap, and can have the input's room.
		}
		writing.Go(func() {
			if err := o.write(ctx, it.output, result, metadata, c); err != nil {
				fail(err)
			}
		})
		if len(result.Pix) > overlapBytes {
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
