package raster

// Plane is one 8-bit channel, perhaps subsampled.
type Plane struct {
	Pix           []byte // the rows; if there are fewer than Height, they are reused in a ring
	Stride        int
	Width, Height int
}

// Row returns row y, or the nearest one if y is outside the plane.
func (p Plane) Row(y int) []byte {
	y = min(max(y, 0), p.Height-1) % (len(p.Pix) / p.Stride)
	return p.Pix[y*p.Stride:][:p.Width]
}

// The triangle filter weighs the nearer of two samples by 3/4 and the farther by 1/4. It rounds
// alternate outputs down and up, so that they are unbiased and agree with libjpeg's.

// DoubleAcross writes row y of the plane at twice the width. dst holds 2*Width samples.
func (p Plane) DoubleAcross(dst []byte, y int) {
	row := p.Row(y)
	for x, value := range row {
		near := 3 * int(value)
		dst[2*x] = byte((near + int(row[max(x-1, 0)]) + 1) >> 2)
		dst[2*x+1] = byte((near + int(row[min(x+1, len(row)-1)]) + 2) >> 2)
	}
}

// DoubleDown writes row y of the plane at twice the height.
func (p Plane) DoubleDown(dst []byte, y int) {
	near, far := p.rowsAround(y)
	for x, value := range near {
		dst[x] = byte((3*int(value) + int(far[x]) + 1 + y%2) >> 2)
	}
}

// DoubleBoth writes row y of the plane at twice the width and height. dst holds 2*Width samples.
func (p Plane) DoubleBoth(dst []byte, y int) {
	near, far := p.rowsAround(y)
	here := 3*int(near[0]) + int(far[0])
	left := here
	for x := range near {
		next := min(x+1, len(near)-1)
		right := 3*int(near[next]) + int(far[next])
		dst[2*x] = byte((3*here + left + 8) >> 4)
		dst[2*x+1] = byte((3*here + right + 7) >> 4)
		left, here = here, right
	}
}

func (p Plane) rowsAround(doubledY int) (near, far []byte) {
	return p.Row(doubledY / 2), p.Row(doubledY/2 - 1 + 2*(doubledY%2))
}
