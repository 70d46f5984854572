package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"flowrestore/cmd/flowrestore/internal/imagefile"
	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/internal/picture/pixels"
	"flowrestore/plugin"
)

// result is an item on its way to its output.
type result struct {
	*options
	item
	source      *imagefile.Source
	work        transform
	format      imagefile.Format // of the output
	paged       bool             // the input has several pages, and the output takes them all
	copyable    bool             // the input's own bytes will do, if no pixel changes
	gainMapFits bool
	changed     *page    // the first that must be encoded; nil if the file is to be copied
	damage      []string // what is wrong with the input itself
}

// page is a result's pixels, with what is known of their input.
type page struct {
	number            int
	image             *plugin.Image
	metadata          imagefile.Metadata
	warnings, dropped []string
	more              bool
}

// cleaners are the tasks that neither move a pixel nor change what it shows.
var cleaners = []string{"auto", "denoise", "dejpeg", "deblur", "descreen"}

// keepsGainMap reports whether a photo's gain map still fits it after the tasks.
func keepsGainMap(tasks []string) bool {
	return !slices.ContainsFunc(tasks, func(name string) bool { return !slices.Contains(cleaners, name) })
}

func (o *options) newResult(it item, file *imagefile.File, tasks []string, work transform) *result {
	r := &result{options: o, item: it, source: file.Source, work: work, format: o.outputFormat(it.output, file.Format)}
	r.paged = file.More && r.format == imagefile.TIFF
	r.copyable = r.format == file.Format && (o.quality == 0 || !r.format.Lossy())
	r.gainMapFits = r.format == imagefile.JPEG && keepsGainMap(tasks)
	if file.Damage != "" {
		r.damage = []string{file.Damage}
	}
	return r
}

// findChange transforms pages, from the first, until it is known that the file must be encoded.
func (r *result) findChange(file *imagefile.File) error {
	for number := 0; ; number++ {
		image, err := r.transform(file, number)
		if err != nil {
			return err
		}
		if !r.copyable || !samePixels(image, file.Image) {
			r.changed = r.newPage(file, image, number)
			return nil
		}
		if !file.More {
			return nil
		}
		if file, err = r.source.Page(number + 1); err != nil {
			return err
		}
	}
}

func samePixels(a, b *plugin.Image) bool {
	return a.Width == b.Width && a.Channels == b.Channels && a.Sample == b.Sample && bytes.Equal(a.Pix, b.Pix)
}

// itemAt returns the item, for one of its pages.
func (r *result) itemAt(number int) item {
	it := r.item
	if r.paged {
		it.page = number + 1
	}
	return it
}

func (r *result) transform(file *imagefile.File, number int) (*plugin.Image, error) {
	image, err := r.work(r.itemAt(number), file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", r.itemAt(number).name(), err)
	}
	return image, nil
}

func (r *result) newPage(file *imagefile.File, image *plugin.Image, number int) *page {
	p := &page{number: number, image: image, warnings: file.Warnings, dropped: file.Dropped, more: file.More && r.paged}
	p.metadata = file.Metadata.Resized(pixels.Bounds(file.Image).Max, pixels.Bounds(image).Max)
	drop := func(warning string) { p.warnings, p.dropped = append(p.warnings, warning), append(p.dropped, warning) }
	if file.More && !r.paged {
		drop(onlyFirstPage + "; write TIFF to keep them all")
	}
	if p.metadata.GainMap != nil && !r.gainMapFits {
		p.metadata.GainMap = nil
		drop(meta.DroppedGainMap)
	}
	return p
}

// pageAt returns any page. Those before the first that changed are known to need no work.
func (r *result) pageAt(number int) (*page, error) {
	if number == r.changed.number {
		return r.changed, nil
	}
	file, err := r.source.Page(number)
	if err != nil {
		return nil, err
	}
	image := file.Image
	if number > r.changed.number {
		if image, err = r.transform(file, number); err != nil {
			return nil, err
		}
	}
	return r.newPage(file, image, number), nil
}

func (r *result) save(ctx context.Context) (err error) {
	if r.changed != nil {
		err = r.create(ctx, r.item.output, func(w io.Writer) error { return r.encode(ctx, w) })
	} else if r.console.warn(r.input, r.damage); !r.source.Is(r.item.output) {
		err = r.create(ctx, r.item.output, r.source.CopyTo)
	}
	if err == nil && r.keepTime {
		return os.Chtimes(r.item.output, time.Time{}, r.source.Info.ModTime())
	}
	return err
}

func (r *result) encode(ctx context.Context, w io.Writer) error {
	encoder := imagefile.NewEncoder(w, imagefile.WriteOptions{Format: r.format, Quality: int(r.quality)})
	for number, more := 0, true; more; number++ {
		p, err := r.pageAt(number)
		if err != nil {
			return err
		}
		if r.console.warn(r.itemAt(number).name(), p.warnings); len(p.dropped) > 0 && r.source.Is(r.item.output) {
			return errors.New("it is the input, and holds more than the result would; choose another output with -o")
		}
		warnings, err := encoder.Add(ctx, p.image, p.metadata)
		if err != nil {
			return err
		}
		r.console.warn(outputName(r.item.output), warnings)
		more = p.more
	}
	return encoder.Close()
}
