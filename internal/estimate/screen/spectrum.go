package screen

import (
	"context"
	"image"
	"math"
	"slices"

	"flowrestore/internal/numeric/fft"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

// spectrum is the power in a photo's patches. It wraps round, with zero frequency at the corner.
type spectrum struct {
	side, patches int
	power         []float64 // the mean; a wave of amplitude 2a peaks at about a²
	level         []float64 // the mean logarithm, in which a pattern must be widespread to show
}

// spectrumOf reads overlapping patches, spread evenly. It passes over flat ones, such as a margin.
func spectrumOf(ctx context.Context, source *pixels.Source, side int) *spectrum {
	const mostAlong, rounding = 5, 1. / 127.5 / 127.5 / 12
	s := &spectrum{side: side, power: make([]float64, side*side), level: make([]float64, side*side)}
	plan, hann := fft.NewPlan(side, side, source.Threads), make([]float32, side)
	for i := range hann {
		hann[i] = float32(1-math.Cos(2*math.Pi*(float64(i)+0.5)/float64(side))) / float32(side)
	}
	room, field, power := source.Bounds().Size().Sub(image.Pt(side, side)), plan.NewField(), make([]float64, side*side)
	across, down := min(3*room.X/side+1, mostAlong), min(3*room.Y/side+1, mostAlong)
	for n := 0; n < across*down && ctx.Err() == nil; n++ {
		corner := image.Pt(room.X*(2*(n%across)+1)/(2*across), room.Y*(2*(n/across)+1)/(2*down))
		patch := source.Read(image.Rect(0, 0, side, side).Add(corner))
		if slices.Max(patch.Plane(0))-slices.Min(patch.Plane(0)) < 0.02 {
			continue
		}
		clear(power)
		for c := range patch.Channels {
			clear(field.Im)
			for i, v := range patch.Plane(c) {
				field.Re[i] = v * hann[i/side] * hann[i%side]
			}
			plan.Forward(field)
			for i, re := range field.Re {
				power[i] += float64(re*re+field.Im[i]*field.Im[i]) / float64(patch.Channels)
			}
		}
		for i, p := range power {
			s.power[i] += p
			s.level[i] += math.Log(p + 2*rounding/float64(side*side))
		}
		s.patches++
	}
	for i := range s.power {
		s.power[i] /= float64(max(s.patches, 1))
		s.level[i] /= float64(max(s.patches, 1))
	}
	return s
}

func (s *spectrum) index(x, y int) int { return raster.Mod(y, s.side)*s.side + raster.Mod(x, s.side) }

// peak is one wave of a pattern. Its mirror image is a peak too.
type peak struct {
	x, y       float64 // in bins, from -side/2 to side/2
	power      float64
	prominence float64 // in nats, over nearly all of a ring round it, so that a ridge has none
}

func (p peak) frequency() float64 { return math.Hypot(p.x, p.y) }

// peaks lists those that are more prominent than `least`.
func (s *spectrum) peaks(least float64) (found []peak) {
	const reach, lowest = 5, 7 // bins
	var offsets []image.Point
	for i := range 28 {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / 28)
		offsets = append(offsets, image.Pt(int(math.Round(reach*cos)), int(math.Round(reach*sin))))
	}
	ring := make([]float64, len(offsets))
	for i, here := range s.level {
		x, y, highest := i%s.side-s.side*(2*(i%s.side)/s.side), i/s.side-s.side*(2*(i/s.side)/s.side), true
		for n := 0; n < 25 && highest; n++ {
			highest = s.level[s.index(x+n%5-2, y+n/5-2)] <= here
		}
		if !highest || x*x+y*y < lowest*lowest {
			continue
		}
		for n, d := range offsets {
			ring[n] = s.level[s.index(x+d.X, y+d.Y)]
		}
		slices.Sort(ring)
		between := func(dx, dy int) float64 {
			before, after := s.level[s.index(x-dx, y-dy)], s.level[s.index(x+dx, y+dy)]
			return (before - after) / min(before-2*here+after, -1e-9) / 2
		}
		if prominence := here - ring[len(ring)*6/7]; prominence > least {
			found = append(found, peak{float64(x) + between(1, 0), float64(y) + between(0, 1), s.power[i], prominence})
		}
	}
	return found
}
