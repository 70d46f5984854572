// Package propagate spreads colour over a grey image, stopping at its edges.
package propagate

import (
	"container/heap"
	"image"
	"math"

	"flowrestore/internal/numeric/parallel"
	"flowrestore/internal/picture/raster"
)

// Chosen by eye, on photos with a dozen strokes. Luma is in [-1, 1] units.
const (
	crossingCost = 0.1  // of going from one side of the image to the other
	unlikeCost   = 20   // times that, for each unit of squared luma away from the hint's own
	edgeCost     = 8    // for each unit of squared change in luma from one pixel to the next
	widestBlend  = 0.08 // of the image's side
	firmEdge     = 0.12 // a change in luma that blending hardly crosses
)

// Hints returns chroma for every pixel, given it where hinted is 1. Each pixel first takes the
// hint that can be reached over the least change in luma (Yatziv and Sapiro 2006); the borders
// between hints are then smoothed away wherever no edge backs them (Gastal and Oliveira 2011).
func Hints(luma, chroma, hinted *raster.Planes) *raster.Planes {
	guide := luma.Smooth(0.5, 0.25)
	out := nearestHint(guide, chroma, hinted)
	for reach := widestBlend * float64(max(luma.Rect.Dx(), luma.Rect.Dy())); reach > 1; reach /= 2 {
		smoothAlong(out, guide, reach)
		for i, on := range hinted.Pix {
			for c := 0; c < out.Channels && on > 0; c++ {
				out.Plane(c)[i] = chroma.Plane(c)[i]
			}
		}
	}
	return out
}

type visit struct {
	cost  float32
	index int32
}

type frontier []visit

func (f frontier) Len() int           { return len(f) }
func (f frontier) Less(i, j int) bool { return f[i].cost < f[j].cost }
func (f frontier) Swap(i, j int)      { f[i], f[j] = f[j], f[i] }
func (f *frontier) Push(v any)        { *f = append(*f, v.(visit)) }
func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}

func nearestHint(guide, chroma, hinted *raster.Planes) *raster.Planes {
	width, out := guide.Rect.Dx(), chroma.Clone().Multiply(hinted)
	stride := crossingCost / float32(max(width, guide.Rect.Dy()))
	costs, tones := make([]float32, len(guide.Pix)), guide.Clone().Pix
	var open frontier
	for i, on := range hinted.Pix {
		if costs[i] = math.MaxFloat32; on > 0 {
			costs[i], open = 0, append(open, visit{0, int32(i)})
		}
	}
	unlike := unlikeCost * stride
	for len(open) > 0 {
		here := heap.Pop(&open).(visit)
		i := int(here.index)
		if here.cost > costs[i] {
			continue
		}
		for _, d := range [...]image.Point{{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}, {-1, 1}, {1, -1}, {-1, -1}} {
			next := i + d.Y*width + d.X
			if x := i%width + d.X; x < 0 || x >= width || next < 0 || next >= len(costs) {
				continue
			}
			// Squaring the change lets one strong edge outweigh a long stretch of texture. Pixels
			// unlike the hint's own tone are dear too, which holds colour back at soft edges.
			change, apart := guide.Pix[next]-guide.Pix[i], guide.Pix[next]-tones[i]
			length := float32(math.Sqrt(float64(d.X*d.X + d.Y*d.Y)))
			if cost := here.cost + length*(stride+unlike*apart*apart) + edgeCost*change*change/length; cost < costs[next] {
				costs[next], tones[next] = cost, tones[i]
				for c := range out.Channels {
					out.Plane(c)[next] = out.Plane(c)[i]
				}
				heap.Push(&open, visit{cost, int32(next)})
			}
		}
	}
	return out
}

// smoothAlong runs a recursive filter both ways along each row, then each column.
func smoothAlong(p, guide *raster.Planes, reach float64) {
	width, height := p.Rect.Dx(), p.Rect.Dy()
	for _, axis := range []struct{ lines, gap, length, step int }{{height, width, width, 1}, {width, 1, height, width}} {
		parallel.For(p.Threads, axis.lines, func(line int) {
			first, links := line*axis.gap, make([]float32, axis.length)
			for k := 1; k < axis.length; k++ {
				i := first + k*axis.step
				links[k] = float32(math.Exp(-math.Sqrt2 * (1/reach + math.Abs(float64(guide.Pix[i]-guide.Pix[i-axis.step]))/firmEdge)))
			}
			for c := range p.Channels {
				v := p.Plane(c)[first:]
				for k := 1; k < axis.length; k++ {
					v[k*axis.step] += links[k] * (v[(k-1)*axis.step] - v[k*axis.step])
				}
				for k := axis.length - 1; k > 0; k-- {
					v[(k-1)*axis.step] += links[k] * (v[k*axis.step] - v[(k-1)*axis.step])
				}
			}
		})
	}
}

// Enlarge brings chroma from a grid n times coarser onto luma's, favouring the coarse pixels
// whose own luma is like the fine pixel's (joint bilateral upsampling).
func Enlarge(chroma, coarseLuma, luma *raster.Planes, n int) *raster.Planes {
	if n == 1 {
		return chroma.Window(luma.Rect)
	}
	const tolerance = 0.1
	out := raster.New(luma.Rect, 2, luma.Threads)
	tent := func(fine, coarse int) float32 {
		d := (float32(fine)+0.5)/float32(n) - 0.5 - float32(coarse)
		return 1.501 - max(d, -d)
	}
	out.EachY(func(y int) {
		for x := luma.Rect.Min.X; x < luma.Rect.Max.X; x++ {
			near := image.Rect(x/n-1, y/n-1, x/n+2, y/n+2).Intersect(chroma.Rect)
			var cb, cr, total float32
			for v := near.Min.Y; v < near.Max.Y; v++ {
				for u := near.Min.X; u < near.Max.X; u++ {
					d := (luma.At(0, x, y) - coarseLuma.At(0, u, v)) / tolerance
					weight := tent(x, u) * tent(y, v) / ((1 + d*d) * (1 + d*d))
					cb, cr, total = cb+weight*chroma.At(0, u, v), cr+weight*chroma.At(1, u, v), total+weight
				}
			}
			out.Set(0, x, y, cb/total)
			out.Set(1, x, y, cr/total)
		}
	})
	return out
}
