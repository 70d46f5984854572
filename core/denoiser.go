package core

import (
	"context"
	"errors"
	"image"

	"flowrestore/internal/network"
	"flowrestore/internal/network/conditioning"
	"flowrestore/internal/numeric/resample"
	"flowrestore/internal/picture/grain"
	"flowrestore/internal/picture/raster"
	"flowrestore/internal/picture/tiling"
)

// Denoiser is the average denoiser D(x) = x + (1-s) v(x, s, t), for grey or RGB planes of any size.
type Denoiser struct {
	Map       FlowMap
	Lookahead float64 // from 0, the posterior mean, to 1, the end of the flow
	// Rough allows the quicker int8 network. Fed back in many times, its rounding grows until tiles
	// no longer agree.
	Rough  bool
	Called func() // if not nil, told of each finished call
	// Wanted, if not empty, is the only part of a solver's result that will be used.
	Wanted image.Rectangle
}

// Denoise removes noise from y, which it leaves as it is. Calls with different turns show the
// network different mirror images, so that a solver's errors do not pile up.
func (d Denoiser) Denoise(ctx context.Context, y *raster.Planes, noise grain.Bands, turn int) (*raster.Planes, error) {
	if y.Channels == 1 {
		noise = noise.AsRGB()
	}
	switch {
	case noise.Sigma() == 0:
		return y.Clone(), ctx.Err()
	case !d.Map.Geometry().Grain:
		return d.remove(ctx, y, conditioning.Encoded{Sigma: max(noise.Sigma(), noise.Level())}, turn)
	}
	return d.remove(ctx, y, conditioning.Noise{Bands: noise}, turn)
}

func (d Denoiser) remove(ctx context.Context, y *raster.Planes, damage conditioning.Damage, turn int) (*raster.Planes, error) {
	sigma, vector := damage.Encode()
	geometry, at := d.Map.Geometry(), Times{Grain: vector, damage: damage, Rough: d.Rough && (sigma >= tuningOf(d.Map).Int8From || vector.IsRound())}
	s := 1 / (1 + sigma)
	at.S = min(max(s, geometry.SMin), geometry.SMax)
	at.T = ahead(at.S, d.Lookahead)
	x := y.Clone().Scale(float32(at.S))
	v, err := d.velocity(ctx, x, at, turn)
	if err != nil {
		return nil, err
	}
	if vector.Scale() > 1 {
		return resample.Enlarge(x, vector.Scale()).Mix(1, float32(1-at.S), v), nil
	}
	x.Mix(1, float32(1-at.S), v)
	if s > at.S { // Fainter noise than the network knows: its correction fades with the variance.
		ratio := float32(sigma * at.S / (1 - at.S))
		share := ratio * ratio
		x.Mix(share, 1-share, y)
	}
	return x, nil
}

func (d Denoiser) velocity(ctx context.Context, x *raster.Planes, at Times, turn int) (*raster.Planes, error) {
	v, err := d.tiled(ctx, orient(x, turn), at)
	if errors.Is(err, network.ErrSmallerTiles) {
		return d.velocity(ctx, x, at, turn)
	}
	if err != nil {
		return nil, err
	}
	if d.Called != nil {
		d.Called()
	}
	return orient(v, turn), nil
}

// tiled feeds the flow map pieces of a size that it takes.
func (d Denoiser) tiled(ctx context.Context, x *raster.Planes, at Times) (*raster.Planes, error) {
	geometry := d.Map.Geometry()
	layout, bounds := layoutFor(geometry), raster.Align(x.Rect, geometry.Multiple)
	tiles := []image.Rectangle{x.Rect}
	if max(bounds.Dx(), bounds.Dy()) > geometry.Side {
		tiles = layout.Tiles(x.Rect)
	}
	var v *raster.Planes
	for _, tile := range tiles {
		input, window := x, withFixedSize(layout.Window(tile, bounds), bounds, geometry.Fixed)
		if window != x.Rect {
			input = x.Mirrored(window)
		}
		if x.Channels == 1 {
			input = input.Repeat(3)
		}
		part, err := d.Map.Velocity(ctx, input, at)
		if err != nil {
			return nil, err
		}
		if x.Channels == 1 {
			part = part.Weigh(1./3, 1./3, 1./3)
		}
		if tile = raster.Enlarge(tile, at.Grain.Scale()); part.Rect != tile {
			part = part.Window(tile)
		}
		if len(tiles) == 1 {
			return part, nil
		}
		if v == nil {
			v = raster.New(raster.Enlarge(x.Rect, at.Grain.Scale()), x.Channels, x.Threads)
		}
		v.Paste(part)
	}
	return v, nil
}

// layoutFor cuts tiles whose windows are no longer than the geometry's Side.
func layoutFor(g Geometry) tiling.Layout {
	halo := (g.Halo + g.Multiple - 1) / g.Multiple * g.Multiple
	if g.Fixed[0] > 0 || 2*halo+g.Multiple > g.Side { // The window cannot grow to hold the halo.
		halo = min(halo, g.Side/g.Multiple/4*g.Multiple)
	}
	return tiling.Layout{Side: g.Side - 2*halo, Halo: halo, Multiple: g.Multiple}
}

// withFixedSize grows a window to the size that a model insists on, over real pixels where it can.
func withFixedSize(window, bounds image.Rectangle, fixed [2]int) image.Rectangle {
	if width := fixed[0]; width > 0 {
		window.Min.X = max(min(window.Min.X, bounds.Max.X-width), bounds.Min.X)
		window.Max.X = window.Min.X + width
	}
	if height := fixed[1]; height > 0 {
		window.Min.Y = max(min(window.Min.Y, bounds.Max.Y-height), bounds.Min.Y)
		window.Max.Y = window.Min.Y + height
	}
	return window
}
