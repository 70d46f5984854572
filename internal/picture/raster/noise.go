package raster

import (
	"math"
	"sync"
)

const quantileBits = 14

// quantiles turns uniform bits into Gaussian samples, out to four deviations.
var quantiles = sync.OnceValue(func() *[1 << quantileBits]float32 {
	var table [1 << quantileBits]float32
	for i := range table {
		table[i] = float32(math.Sqrt2 * math.Erfinv((2*float64(i)+1)/float64(len(table))-1))
	}
	return &table
})

// Hash scrambles its argument (it is the finaliser of SplitMix64).
func Hash(v uint64) uint64 {
	v += 0x9e3779b97f4a7c15
	v = (v ^ v>>30) * 0xbf58476d1ce4e5b9
	v = (v ^ v>>27) * 0x94d049bb133111eb
	return v ^ v>>31
}

// AddNoise adds white Gaussian noise, and returns p. A sample's noise depends only on the seed,
// the draw's number and its place in the whole image, so tiles, threads and previews all agree.
func (p *Planes) AddNoise(sigma float64, seed uint64, draw int) *Planes {
	if sigma == 0 {
		return p
	}
	table, key, gain := quantiles(), Hash(Hash(seed)+uint64(draw)), float32(sigma)
	p.EachRow(func(c, y int, row []float32) {
		first := Hash(key+uint64(y)<<2+uint64(c)) + uint64(p.Rect.Min.X)
		for i := range row {
			row[i] += gain * table[Hash(first+uint64(i))>>(64-quantileBits)]
		}
	})
	return p
}
