package jpeg

import (
	"image"

	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/internal/picture/jfif"
)

// quantisation describes the compression as it lies on the upright pixels. It returns nil for
// what jfif.Quantisation cannot describe. A grey file has its one table three times.
func (s *stream) quantisation(model colourModel, orientation meta.Orientation) *jfif.Quantisation {
	subsampling, regular := s.subsampling()
	if !regular || (model != yCbCr && len(s.components) != 1) {
		return nil
	}
	q := &jfif.Quantisation{Subsampling: subsampling}
	// Mirroring changes only the signs of coefficients, but the grid then starts at the far edge.
	if orientation.MirrorsX() {
		q.Origin.X = s.width % (8 * subsampling.X)
	}
	if orientation.MirrorsY() {
		q.Origin.Y = s.height % (8 * subsampling.Y)
	}
	if orientation.Transposes() {
		q.Origin, q.Subsampling = image.Pt(q.Origin.Y, q.Origin.X), image.Pt(subsampling.Y, subsampling.X)
	}
	for c := range q.Tables {
		for i, step := range s.components[c%len(s.components)].quantiser {
			if orientation.Transposes() {
				i = i%8*8 + i/8
			}
			q.Tables[c][i] = max(step, 1) // Zero is illegal, but found; it would be divided by.
		}
	}
	return q
}

// subsampling is regular if luma is at full size, and both chromas are the same whole fraction of it.
func (f *frame) subsampling() (ratio image.Point, regular bool) {
	chroma := f.components[len(f.components)-1]
	ratio = image.Pt(f.maxAcross/chroma.across, f.maxDown/chroma.down)
	for i, c := range f.components {
		covered := image.Pt(c.across, c.down)
		if i > 0 {
			covered = image.Pt(c.across*ratio.X, c.down*ratio.Y)
		}
		if covered != image.Pt(f.maxAcross, f.maxDown) {
			return ratio, false
		}
	}
	return ratio, true
}
