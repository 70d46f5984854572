package faces

import (
	"cmp"
	"context"
	"image"
	"slices"

	"flowrestore/internal/network"
	"flowrestore/internal/numeric/parallel"
	"flowrestore/internal/numeric/resample"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

const (
	// Log odds: for a closer look, and after it to be a face. In 112 of the training photos, what was no face reached 0.02.
	worthALook, certain = -1.6, 0.15
	// Where a face's eyes are closer than this, in the pixels that were searched, smaller ones may have been missed.
	smallEyes = 14
	// A search costs a twelfth of what restoring as many pixels does. It takes this share of the result's, within these limits.
	searchedShare, fewestSearched, mostSearched = 0.25, 300_000, 6_300_000
	smallestLevel                               = 64  // the longer side, in pixels
	leastEyes                                   = 4.5 // in the photo's pixels
)

// finder searches a photo at several sizes.
type finder struct {
	detector network.Network
	bounds   image.Rectangle
	source   reader
	held     map[int]*raster.Planes // whole copies, by their reduction
	faces    []Frame
}

// Find returns the faces in a photo, from left to right. Work is how many pixels are about to be restored, which says
// how long the search may take while it finds nothing.
func Find(ctx context.Context, models *network.Store, source *pixels.Source, work int) ([]Frame, error) {
	detector, err := models.Network(network.FindFaces)
	if err != nil {
		return nil, err
	}
	f := finder{detector: detector, bounds: source.Bounds(), source: readerOf(source), held: map[int]*raster.Planes{}}
	finest, allowed := 0.5, min(max(searchedShare*float64(work), fewestSearched), mostSearched)
	for float64(raster.Area(f.bounds)) > 1.02*allowed*finest*finest {
		finest *= 2
	}
	first := max(int(finest), 1)
	whole, _, err := f.source(ctx, raster.Reduce(f.bounds, first), first)
	levels := []float64{finest}
	for n := first; err == nil && (n == first || max(whole.Rect.Dx(), whole.Rect.Dy()) >= smallestLevel); n, whole = 2*n, whole.Shrink(2) {
		f.held[n], levels = whole, append(levels, float64(n))
	}
	if err == nil {
		err = f.search(ctx, slices.Compact(levels)...)
	}
	for ; err == nil && finest > 0.5 && slices.ContainsFunc(f.faces, func(face Frame) bool { return face.Eyes() < smallEyes*finest }); finest /= 2 {
		err = f.search(ctx, finest/2)
	}
	slices.SortFunc(f.faces, func(a, b Frame) int { return cmp.Compare(real(a.Origin), real(b.Origin)) })
	return f.faces, err
}

// read is a reader, whose second result is void.
func (f *finder) read(ctx context.Context, cells image.Rectangle, n int) (colour, _ *raster.Planes, err error) {
	if whole := f.held[n]; whole != nil {
		colour = whole.Window(cells.Intersect(whole.Rect))
		return colour, colour.Slice(0, 1), nil
	}
	return f.source(ctx, cells, n)
}

// search adds the faces that show at some reductions. One of 0.5 is an enlargement.
func (f *finder) search(ctx context.Context, reductions ...float64) error {
	var seen []sighting
	for _, reduction := range reductions {
		more, err := f.scan(ctx, reduction)
		if err != nil {
			return err
		}
		seen = append(seen, more...)
	}
	slices.SortStableFunc(seen, func(a, b sighting) int { return cmp.Compare(b.odds, a.odds) })
	for _, s := range seen {
		if err := f.consider(ctx, s); err != nil {
			return err
		}
	}
	return nil
}

// scan returns the possible faces at one reduction, in the photo's pixels.
func (f *finder) scan(ctx context.Context, reduction float64) ([]sighting, error) {
	n, zoom := max(int(reduction), 1), max(int(1/reduction), 1)
	bounds, layout := raster.Enlarge(raster.Reduce(f.bounds, n), zoom), f.detector.Layout()
	tiles := layout.Tiles(bounds)
	seen, detectors := make([][]sighting, len(tiles)), f.detector.SideBySide(len(tiles))
	err := parallel.Queue(ctx, len(detectors), len(tiles), func(ctx context.Context, worker, i int) error {
		window := layout.Window(tiles[i], raster.Align(bounds, layout.Multiple))
		photo, _, err := f.read(ctx, raster.Reduce(window, zoom), n)
		if err != nil {
			return err
		}
		if zoom > 1 {
			photo = resample.Enlarge(photo, zoom)
		}
		a, err := detect(ctx, detectors[worker], photo.Window(window))
		for _, s := range a.peaks(raster.Reduce(tiles[i], cell), worthALook) {
			seen[i] = append(seen[i], s.through(resample.Scaling(reduction)))
		}
		return err
	})
	return slices.Concat(seen...), err
}

// consider keeps a new face if it stands up to two closer looks, the second through the frame that the first gives.
func (f *finder) consider(ctx context.Context, s sighting) (err error) {
	isNew := func(face Frame) bool {
		return face.Eyes() >= leastEyes && face.Middle().In(f.bounds) && !slices.ContainsFunc(f.faces, face.isSame)
	}
	for _, least := range []float64{worthALook / 2, certain} {
		if !isNew(s.frame()) {
			return nil
		}
		if s, err = lookAgain(ctx, f.detector, f.read, s.frame()); err != nil || s.odds < least {
			return err
		}
	}
	if isNew(s.frame()) {
		f.faces = append(f.faces, s.frame())
	}
	return nil
}
