package kernel

import (
	"cmp"
	"image"
	"slices"

	"flowrestore/internal/picture/raster"
)

// Piece is a connected part of a kernel.
type Piece struct {
	Taps  []image.Point
	Share float64 // the sum of its taps
}

// Pieces groups the taps above 0 that lie within `reach` pixels of one another, heaviest first.
func Pieces(k *raster.Planes, reach int) (pieces []Piece) {
	left := k.Clone()
	for i := range left.Pix {
		var piece Piece
		take := func(p image.Point) {
			if p.In(k.Rect) && left.At(0, p.X, p.Y) > 0 {
				piece = Piece{append(piece.Taps, p), piece.Share + float64(left.At(0, p.X, p.Y))}
				left.Set(0, p.X, p.Y, 0)
			}
		}
		take(k.Rect.Min.Add(image.Pt(i%k.Rect.Dx(), i/k.Rect.Dx())))
		for next, side := 0, 2*reach+1; next < len(piece.Taps); next++ {
			for near := range side * side {
				take(piece.Taps[next].Add(image.Pt(near%side-reach, near/side-reach)))
			}
		}
		if piece.Taps != nil {
			pieces = append(pieces, piece)
		}
	}
	slices.SortStableFunc(pieces, func(a, b Piece) int { return cmp.Compare(b.Share, a.Share) })
	return pieces
}

// DropSpecks clears the pieces that weigh less than a share of the heaviest, and returns k.
func DropSpecks(k *raster.Planes, share float64) *raster.Planes {
	pieces := Pieces(k, 1)
	for _, piece := range pieces {
		if piece.Share < share*pieces[0].Share {
			for _, p := range piece.Taps {
				k.Set(0, p.X, p.Y, 0)
			}
		}
	}
	return k
}
