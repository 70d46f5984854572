package task

import (
	"context"
	"image"
	"sync"

	"flowrestore/internal/estimate"
	"flowrestore/internal/network"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
)

// input is the picture that a step is given.
type input struct {
	image  *Image
	linear bool
	jpeg   *jfif.Quantisation // how its file was compressed, if that is known and its pixels are still the file's
	own    image.Rectangle    // the part that is not a margin of repeats
	old    bool               // it is known to be a scan of an old print
}

func inputOf(request Request) input {
	return input{image: request.Image, linear: request.Linear, jpeg: request.JPEG, own: pixels.Bounds(request.Image)}
}

// photo is an input and its measurements. Each is made when it is first asked for, and never changes.
type photo struct {
	input
	source *pixels.Source
	// reading is empty if it cannot be made. Then unread says why, and the recipe's work is void.
	reading     func() estimate.Reading
	unread      error
	seenJPEG    func() *jfif.Quantisation // the save that its pixels show, or nil
	withinRange func() bool               // nothing is beyond black and white
}

// evening is what is taken out of a photo as it is read.
type evening struct {
	dimness bool // Dim pixels get an ordinary photo's contrast.
	banding bool
}

// look opens an input.
func look(ctx context.Context, models *network.Store, in input, even evening) *photo {
	p := &photo{input: in, source: pixels.NewSource(in.image, nil, in.linear, models.Threads())}
	if even.dimness {
		p.source.Stretch = pixels.StretchOf(p.source)
	}
	if even.banding {
		p.source.Banding = estimate.BandingOf(p.source)
	}
	p.reading = sync.OnceValue(func() (r estimate.Reading) {
		r, p.unread = estimate.Read(ctx, models, p.source)
		return r
	})
	p.seenJPEG = sync.OnceValue(func() *jfif.Quantisation { return estimate.JPEGOf(p.source, 0) })
	p.withinRange = sync.OnceValue(func() bool { return pixels.WithinRange(in.image) })
	return p
}

// reducedCopy returns what a source reads, at 1/n of the size.
func reducedCopy(ctx context.Context, source *pixels.Source, n int) (*Image, error) {
	colour, known, err := source.Reduced(ctx, source.Bounds(), n)
	if err != nil {
		return nil, err
	}
	small := pixels.New(colour.Rect.Dx(), colour.Rect.Dy(), colour.Channels+1, pixels.U16)
	pixels.Write(small, image.Point{}, pixels.Patch{Colour: colour, Alpha: known}, colour.Rect, false)
	return small, nil
}
