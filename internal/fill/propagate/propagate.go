// Package propagate spreads colour over a grey image, stopping at its edges.
package propagate

import (
	"container/heap"
	"image"
	"math"

	"flowrestore/internal/numeric/parallel"
	"flowrestore/internal/picture/raster"
)

// Those for luma were chosen on held-out photos with a dozen strokes. Luma is in [-1, 1] units.
const (
	crossingCost = 0.1  // of going from one side of the image to the other
	unlikeCost   = 20   // times that, for each unit of squared luma away from the hint's own
	kindCost     = 8    // and for each unit of squared distance from its kind
	edgeCost     = 8    // for each unit of squared change in luma from one pixel to the next
	widestBlend  = 0.04 // of the image's side
	firmEdge     = 0.12 // a change in luma that blending hardly crosses
	firmKind     = 1    // and one in kind
	// A squared distance between kinds at which a hint has as much say as the guess. It is the trainer's.
	kindReach = 2
	// Changes in luma from one pixel to the next. Where a hint's way has had none, kinds mean nothing.
	noTexture, plainTexture = 0.015, 0.04
)

// Scene is a grey photo, and each pixel's kind: a vector that is alike for things of one colour.
type Scene struct{ Luma, Kinds *raster.Planes }

// unlike returns the squared distance between two pixels' kinds.
func (s Scene) unlike(a, b int) (sum float32) {
	for c, size := 0, len(s.Luma.Pix); c < len(s.Kinds.Pix); c += size {
		d := s.Kinds.Pix[c+a] - s.Kinds.Pix[c+b]
		sum += d * d
	}
	return sum
}

// Hints spreads chroma from where hinted is 1. It returns three channels: the chroma that the hints
// give each pixel, and the share that they leave to a guess.
//
// Each pixel first takes the hint that can be reached over the least change in luma (Yatziv and Sapiro
// 2006) and kind; the borders between hints are then smoothed away wherever no edge backs them
// (Gastal and Oliveira 2011).
func (s Scene) Hints(chroma, hinted *raster.Planes) *raster.Planes {
	s.Luma = s.Luma.Smooth(0.5, 0.25)
	out := raster.New(chroma.Rect, 3, chroma.Threads)
	give := func(i, from int, doubt float32) {
		out.Plane(0)[i], out.Plane(1)[i], out.Plane(2)[i] = (1-doubt)*chroma.Plane(0)[from], (1-doubt)*chroma.Plane(1)[from], doubt
	}
	for i, way := range s.ways(hinted) {
		doubt := float32(1)
		if way.cost < math.MaxFloat32 {
			textured := min(max((way.steepest-noTexture)/(plainTexture-noTexture), 0), 1)
			doubt = textured / (1 + float32(math.Exp(3*float64(kindReach-s.unlike(i, int(way.hint))))))
		}
		give(i, int(way.hint), doubt)
	}
	s.blend(out, func() {
		for i, on := range hinted.Pix {
			if on > 0 {
				give(i, i, 0)
			}
		}
	})
	return out
}

// Settle evens out guessed chroma within each thing.
func (s Scene) Settle(chroma *raster.Planes) {
	s.Luma = s.Luma.Smooth(0.5, 0.25)
	s.blend(chroma, func() {})
}

// blend smooths p over ever shorter reaches.
func (s Scene) blend(p *raster.Planes, after func()) {
	width, edges := p.Rect.Dx(), raster.New(p.Rect, 2, p.Threads) // from the pixel to the left, and above
	edges.EachRow(func(c, y int, row []float32) {
		for x := range row {
			if i := y*width + x; i >= 1+c*(width-1) {
				before := i - 1 - c*(width-1)
				apart := math.Abs(float64(s.Luma.Pix[i]-s.Luma.Pix[before]))/firmEdge + math.Sqrt(float64(s.unlike(i, before)))/firmKind
				row[x] = float32(math.Exp(-math.Sqrt2 * apart))
			}
		}
	})
	for reach := widestBlend * float64(max(width, p.Rect.Dy())); reach > 1; reach /= 2 {
		smoothAlong(p, edges, reach)
		after()
	}
}

// way is the cheapest from any hint to a pixel.
type way struct {
	cost     float32
	steepest float32 // change in luma along it
	hint     int32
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

func (s Scene) ways(hinted *raster.Planes) []way {
	width, luma := s.Luma.Rect.Dx(), s.Luma.Pix
	stride := crossingCost / float32(max(width, s.Luma.Rect.Dy()))
	ways := make([]way, len(luma))
	var open frontier
	for i, on := range hinted.Pix {
		if ways[i].cost = math.MaxFloat32; on > 0 {
			ways[i], open = way{hint: int32(i)}, append(open, visit{0, int32(i)})
		}
	}
	for len(open) > 0 {
		here := heap.Pop(&open).(visit)
		i := int(here.index)
		from := ways[i]
		if here.cost > from.cost {
			continue
		}
		// Pixels unlike the hint's own are dear, which holds colour back at soft edges.
		apart := luma[i] - luma[from.hint]
		pace := stride * (1 + unlikeCost*apart*apart + kindCost*s.unlike(i, int(from.hint)))
		for _, d := range [...]image.Point{{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}, {-1, 1}, {1, -1}, {-1, -1}} {
			next := i + d.Y*width + d.X
			if x := i%width + d.X; x < 0 || x >= width || next < 0 || next >= len(ways) {
				continue
			}
			// Squaring the change lets one strong edge outweigh a long stretch of texture.
			change, length := luma[next]-luma[i], float32(math.Sqrt(float64(d.X*d.X+d.Y*d.Y)))
			if cost := from.cost + length*pace + edgeCost*change*change/length; cost < ways[next].cost {
				ways[next] = way{cost, max(from.steepest, change, -change), from.hint}
				heap.Push(&open, visit{cost, int32(next)})
			}
		}
	}
	return ways
}

// smoothAlong runs a recursive filter both ways along each row, then each column.
func smoothAlong(p, edges *raster.Planes, reach float64) {
	width, height, fade := p.Rect.Dx(), p.Rect.Dy(), float32(math.Exp(-math.Sqrt2/reach))
	for c, axis := range []struct{ lines, gap, length, step int }{{height, width, width, 1}, {width, 1, height, width}} {
		parallel.For(p.Threads, axis.lines, func(line int) {
			links, step := edges.Plane(c)[line*axis.gap:], axis.step
			for channel := range p.Channels {
				v := p.Plane(channel)[line*axis.gap:]
				for k := step; k < axis.length*step; k += step {
					v[k] += fade * links[k] * (v[k-step] - v[k])
				}
				for k := (axis.length - 1) * step; k > 0; k -= step {
					v[k-step] += fade * links[k] * (v[k] - v[k-step])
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
	tents := make([][3]float32, luma.Rect.Dx()) // for each column, the weights of the three coarse ones around it
	for i := range tents {
		x := luma.Rect.Min.X + i
		tents[i] = [3]float32{tent(x, x/n-1), tent(x, x/n), tent(x, x/n+1)}
	}
	out.EachY(func(y int) {
		cb, cr, total := out.Row(0, y), out.Row(1, y), make([]float32, len(tents))
		for v := max(y/n-1, chroma.Rect.Min.Y); v < min(y/n+2, chroma.Rect.Max.Y); v++ {
			blues, reds, down := chroma.Row(0, v), chroma.Row(1, v), tent(y, v)
			greys := coarseLuma.Row(0, v)[chroma.Rect.Min.X-coarseLuma.Rect.Min.X:]
			for i, grey := range luma.Row(0, y) {
				first := int(uint32(luma.Rect.Min.X+i)/uint32(n)) - 1 - chroma.Rect.Min.X
				for u := max(first, 0); u < min(first+3, len(blues)); u++ {
					d := (grey - greys[u]) * (1 / tolerance)
					weight := down * tents[i][u-first] / ((1 + d*d) * (1 + d*d))
					cb[i], cr[i], total[i] = cb[i]+weight*blues[u], cr[i]+weight*reds[u], total[i]+weight
				}
			}
		}
		for i, sum := range total {
			cb[i], cr[i] = cb[i]/sum, cr[i]/sum
		}
	})
	return out
}
