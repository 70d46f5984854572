package jpeg

import (
	"image"

	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/internal/picture/jfif"
)

// quantisation describes the compression as it lies on the upright pixels. It returns nil for
// what jfif.Quantisation cannot describe. A grey file has its one table three times.
func (s *stream) quantisation(orientation meta.Orientation) *jfif.Quantisation {
	subsampling, regular := s.subsampling()
	if !regular || (!s.isYCbCr() && len(s.components) != 1) {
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

// subsampling is regular if both chromas are the same whole fraction of luma.
func (s *stream) subsampling() (ratio image.Point, regular bool) {
	luma, chroma := s.components[0].sampling, s.components[len(s.components)-1].sampling
	regular = luma.X%chroma.X == 0 && luma.Y%chroma.Y == 0 && s.components[len(s.components)/2].sampling == chroma
	return image.Pt(luma.X/chroma.X, luma.Y/chroma.Y), regular
}

// isYCbCr guesses as libjpeg does, since the standard leaves it open.
func (s *stream) isYCbCr() bool {
	const transformAt, untransformed = 6, 0
	switch c, adobe := s.components, s.first(markerAdobe, "Adobe"); {
	case len(c) != 3:
		return false
	case s.first(markerJFIF, jfifPrefix) != nil:
		return true
	case len(adobe) > transformAt:
		return adobe[transformAt] != untransformed
	default:
		return c[0].id != 'R' || c[1].id != 'G' || c[2].id != 'B'
	}
}
