package faces

import (
	"context"
	"image"
	"math"
	"slices"
	"sync"

	"flowrestore/internal/network"
	"flowrestore/internal/network/conditioning"
	"flowrestore/internal/numeric/kernel"
	"flowrestore/internal/numeric/resample"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

// The network is shown the first of these, and gives the second. training/faces/frames.py has the same.
var shown, given = square{side: 96, span: 3}, square{side: 192, span: 3}

// These were set on the held-out faces. A loss is as Loss returns it.
const (
	// In the pixels that a network gives, a face needs none of it below the first loss, and all of it above the second.
	noNeed, fullNeed = 0.9, 1.6
	leastNeed        = 0.15 // Less would not show.
	// From the first loss on there is less and less to go by, and at the second a face gets no lookahead.
	failing, gone = 3. / 64, 5.5 / 64
	// Above a blur of this sigma, in distances between the eyes, a face stays as it is in the photo.
	ownScales = 0.25
	// A hole is the network's from where its surroundings are this far unknown, and wholly so at the second share.
	shallow, deep = 0.45, 0.95
)

// Face is one that has been cut out for the network. It no longer needs its photo, and is safe for concurrent use.
type Face struct {
	Frame
	damage  conditioning.Face
	photo   *raster.Planes // as shown
	holes   *raster.Planes // as shown: 1 where the network is to fill. It is nil if the whole face is to be restored.
	weights *raster.Planes // of the result, as given
	honesty float64        // the share of the lookahead that it gets

	mutex   sync.Mutex
	results map[float64]*raster.Planes // by lookahead
}

// Loss returns the size of the finest detail that a face has kept, as a blur's sigma in distances between its eyes.
func (f Frame) Loss(damage conditioning.Mix) float64 {
	const own, perNoise, perCompression = 0.4, 6, 4 // in pixels: a sharp photo's, and for each unit of sigma
	blur := math.Hypot(own, damage.Softness)
	return math.Hypot(blur, math.Hypot(perNoise*damage.Noise.Sigma(), perCompression*damage.Compression)) / f.Eyes()
}

// need returns how much a square of that many pixels between the eyes can add to a face with that Loss, from 0 to 1.
// Where the photo has finer detail than a network sees, the network would wipe it out.
func need(loss, eyes float64) float64 { return ramp(loss*eyes, noNeed, fullNeed) }

func (s square) eyes() float64 { return float64(s.side) / s.span }

// Damaged cuts a face out of a photo that has that damage once it is reduced. It returns nil if the face is too good to gain from the network.
func Damaged(ctx context.Context, source *pixels.Source, f Frame, damage conditioning.Mix, reduction int) (*Face, error) {
	small := f.Scaled(1 / float64(reduction))
	loss := small.Loss(damage)
	weight := need(loss, given.eyes())
	if weight < leastNeed {
		return nil, nil
	}
	photo, _, err := shown.cut(ctx, readerOf(source), f)
	if source.Channels == 1 {
		damage.Noise = damage.Noise.AsRGB()
	}
	return &Face{Frame: f, damage: conditioning.Face{Mix: damage, Zoom: shown.eyes() / small.Eyes()}, photo: photo,
		weights: given.weights(head).Scale(float32(weight)), honesty: 1 - ramp(loss, failing, gone)}, err
}

// Holed cuts a face out of a photo that hides its holes. Fill interpolates across what is not known, as the trainer does.
// It returns nil if the face has no hole that the network would see, or is itself being removed.
func Holed(ctx context.Context, source *pixels.Source, f Frame, fill func(y, known *raster.Planes) *raster.Planes) (*Face, error) {
	const mostHidden = 0.4 // of its head
	photo, known, err := shown.cut(ctx, readerOf(source), f)
	if err != nil {
		return nil, err
	}
	// The rim of a hole, and all of a thin one, are better filled at the photo's own size.
	weights := resample.Enlarge(known.Complement().Smooth(kernel.GaussianTaps(1.2, 4)...), 2)
	weights.Map(func(depth float32) float32 {
		return float32(ramp(float64(depth), shallow, deep))
	}).Multiply(given.weights(features))
	known.Map(func(v float32) float32 { return float32(math.Round(float64(min(max(v, 0), 1)))) })
	if all := shown.weights(head); slices.Max(weights.Pix) < leastNeed || sum(known.Complement().Multiply(all)) > mostHidden*sum(all) {
		return nil, nil
	}
	return &Face{Frame: f, damage: conditioning.Face{Holed: true}, photo: fill(photo, known), holes: known.Complement(), weights: weights, honesty: 1}, nil
}

func sum(p *raster.Planes) (total float32) {
	for _, v := range p.Pix {
		total += v
	}
	return total
}

// Onto blends the face, as restored at a lookahead, into a window of a result that is so many times as large as the photo.
func (f *Face) Onto(ctx context.Context, models *network.Store, x *raster.Planes, zoom, lookahead float64, seed uint64) error {
	warp := given.in(f.Scaled(zoom))
	if !warp.Bounds(given.rect()).Overlaps(x.Rect) {
		return nil
	}
	restored, err := f.restored(ctx, models, lookahead*f.honesty, seed)
	if err == nil {
		blend(x, restored, f.weights, warp)
	}
	return err
}

// IsGuesswork reports that the photo shows too little of the face for its result to be trusted.
func (f *Face) IsGuesswork() bool { return f.honesty < 0.9 }

// IsWhole reports that the network's result stands alone on all of the face's skin.
func (f *Face) IsWhole() bool { return f.weights.At(0, given.side/2, given.side/2) > 1-leastNeed }

// Weights returns the share of each pixel of a window of the photo that is the face's.
func (f *Face) Weights(window image.Rectangle) *raster.Planes {
	all := raster.New(window, 1, 1)
	if r := f.Bounds().Intersect(window); !r.Empty() {
		all.Paste(warpedWeights(f.weights, r, given.in(f.Frame)))
	}
	return all
}

// restored returns the network's result, which the caller must not change. Each tile asks for it, so the last few are kept.
func (f *Face) restored(ctx context.Context, models *network.Store, lookahead float64, seed uint64) (*raster.Planes, error) {
	const kept = 2 // for the two ends of a lookahead map
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if x := f.results[lookahead]; x != nil {
		return x, nil
	}
	net, err := models.Network(network.RestoreFaces)
	if err != nil {
		return nil, err
	}
	x, err := f.call(ctx, net, f.photo, f.holes, lookahead, seed)
	if err != nil {
		return nil, err
	}
	// The mean with the mirror image's result is nearer the truth, but has less texture, so its share falls with the lookahead.
	holes := f.holes
	if holes != nil {
		holes = mirrored(holes)
	}
	twin, err := f.call(ctx, net, mirrored(f.photo), holes, lookahead, seed)
	if err != nil {
		return nil, err
	}
	share := float32(1-lookahead) / 2
	x = x.Mix(1-share, share, mirrored(twin))
	if f.holes == nil {
		x = withColoursOf(x, resample.Enlarge(f.photo, 2), ownScales*given.eyes())
	}
	if f.results == nil || len(f.results) == kept {
		f.results = map[float64]*raster.Planes{}
	}
	f.results[lookahead] = x
	return x, nil
}

func (f *Face) call(ctx context.Context, net network.Network, photo, holes *raster.Planes, lookahead float64, seed uint64) (*raster.Planes, error) {
	sigma := conditioning.Sigma(f.damage)
	y := photo.Clone().AddNoise(net.Tuning.DetailNoise*sigma*lookahead, seed, 0)
	if holes != nil {
		y = conditioning.MarkHoles(y, holes.Complement())
	}
	x, err := net.Denoise(ctx, asRGB(y), lookahead, f.damage)
	if err != nil {
		return nil, err
	}
	return withChannels(x, photo.Channels), nil
}

// withColoursOf gives a restored face, which it reuses, the photo's own scales above a sigma.
func withColoursOf(face, photo *raster.Planes, sigma float64) *raster.Planes {
	return face.Mix(1, 1, photo.Mix(1, -1, face).Smooth(kernel.GaussianTaps(sigma, int(3*sigma))...))
}
