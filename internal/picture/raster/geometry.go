package raster

import "image"

// Mirror folds an index into [0, n), repeating the edge sample at each fold.
func Mirror(i, n int) int {
	if i = Mod(i, 2*n); i >= n {
		return 2*n - 1 - i
	}
	return i
}

// Mod returns a modulo n, in [0, n).
func Mod(a, n int) int { return (a%n + n) % n }

// Align grows r until its edges lie on multiples of n.
func Align(r image.Rectangle, n int) image.Rectangle { return Enlarge(Reduce(r, n), n) }

// Reduce returns the n-by-n cells that r touches.
func Reduce(r image.Rectangle, n int) image.Rectangle {
	floor := func(a int) int { return (a - Mod(a, n)) / n }
	return image.Rect(floor(r.Min.X), floor(r.Min.Y), floor(r.Max.X+n-1), floor(r.Max.Y+n-1))
}

// Enlarge returns the pixels of the n-by-n cells in r.
func Enlarge(r image.Rectangle, n int) image.Rectangle {
	return image.Rectangle{r.Min.Mul(n), r.Max.Mul(n)}
}

// Area counts the pixels in r.
func Area(r image.Rectangle) int { return r.Dx() * r.Dy() }
