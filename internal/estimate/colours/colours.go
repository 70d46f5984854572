// Package colours guesses what colour things in a grey photo are, with the network that training/colours makes.
package colours

import (
	"context"
	"image"

	"flowrestore/internal/network"
	"flowrestore/internal/numeric/resample"
	"flowrestore/internal/picture/raster"
)

// The network sees the photo squeezed into a square. Its chart has, for each cell of that and each
// of several tones from black to white, Cb, Cr and a kind.
const cells, tones, entries = 24, 5, 2 + 8

// Guess returns, for each pixel of a whole photo's luma, the mean of its likely chroma, and its kind: a
// vector that is near those of the pixels whose colour it probably shares.
func Guess(ctx context.Context, models *network.Store, luma *raster.Planes) (chroma, kinds *raster.Planes, err error) {
	guesser, err := models.Network(network.GuessColours)
	if err != nil {
		return nil, nil, err
	}
	luma, side := luma.Clone().Clamp(), guesser.Width
	square, size := image.Rect(0, 0, side, side), luma.Rect.Size()
	grey, chart := resample.Sizes{From: size, To: square.Max}.Window(luma, square), make([]float32, tones*entries*cells*cells)
	err = guesser.Run(ctx, []network.Tensor{{Name: "chart", Data: chart, Shape: []int{1, tones * entries, cells, cells}}},
		[]network.Tensor{{Name: "grey", Data: grey.Pix, Shape: []int{1, 1, side, side}}})
	if err != nil {
		return nil, nil, err
	}
	out, calm := raster.New(luma.Rect, entries, luma.Threads), luma.Smooth(0.5, 0.25)
	out.EachY(func(y int) {
		var line [tones * entries][cells]float32
		v, down := between((float32(y)+0.5)*cells/float32(size.Y)-0.5, cells)
		for i := range tones * entries * cells {
			above := chart[(i/cells*cells+v)*cells+i%cells:]
			line[i/cells][i%cells] = above[0] + down*(above[cells]-above[0])
		}
		for c := range entries {
			row := out.Row(c, y)
			for x, level := range calm.Row(0, y) {
				u, across := between((float32(x)+0.5)*cells/float32(size.X)-0.5, cells)
				tone, up := between((level+1)/2*(tones-1), tones)
				dark, light := line[tone*entries+c][u:], line[(tone+1)*entries+c][u:]
				row[x] = (1-up)*(dark[0]+across*(dark[1]-dark[0])) + up*(light[0]+across*(light[1]-light[0]))
			}
		}
	})
	return out.Slice(0, 2).Clone(), out.Slice(2, entries), nil
}

// between returns the first of the two entries, of n, that a position lies between, and the second's share.
func between(position float32, n int) (first int, share float32) {
	position = min(max(position, 0), float32(n-1))
	first = min(int(position), n-2)
	return first, position - float32(first)
}
