package marks

import (
	"image"

	"flowrestore/internal/picture/pixels"
)

const (
	// Where the photo already had the paint's colour, as a white scratch under white paint has, a
	// pixel is marked if it lies between marked ones that are no further off than this.
	widestGap = 16
	unsure    = 1 // in the mask, until then
)

// painted finds the one flat colour that a copy of the photo was painted over in.
func painted(mask, photo *pixels.Image) (*pixels.Image, error) {
	paint, share := commonestChange(mask, photo)
	if share == 0 {
		return nil, ambiguous("it is a copy of the photo, with nothing painted on it")
	}
	if share < 0.4 {
		return nil, ambiguous("it is a copy of the photo, but was not painted over in one flat colour")
	}
	out := pixels.New(mask.Width, mask.Height, 1, pixels.U8)
	scan(func(at image.Point, p, under pixel) {
		if changed, off := p.distance(under), p.distance(paint); changed > off {
			out.Pix[at.Y*out.Width+at.X] = 255
		} else if off < 0.5/255 {
			out.Pix[at.Y*out.Width+at.X] = unsure
		}
	}, mask, photo)
	marked := func(at, step image.Point) bool {
		for n := 0; n <= widestGap && at.In(pixels.Bounds(out)); n, at = n+1, at.Add(step) {
			if v := out.Pix[at.Y*out.Width+at.X]; v == 0 || v == 255 {
				return v == 255
			}
		}
		return false
	}
	var between []int
	for i, v := range out.Pix {
		at := image.Pt(i%out.Width, i/out.Width)
		if v == unsure && (marked(at, image.Pt(1, 0)) && marked(at, image.Pt(-1, 0)) || marked(at, image.Pt(0, 1)) && marked(at, image.Pt(0, -1))) {
			between = append(between, i)
		}
	}
	for _, i := range between {
		out.Pix[i] = 255
	}
	return out, nil
}

// commonestChange returns the commonest colour among the pixels that differ from the photo, and the share of them that are near it.
func commonestChange(mask, photo *pixels.Image) (paint pixel, share float64) {
	counts, changed := map[[3]uint8]int{}, 0
	scan(func(_ image.Point, p, under pixel) {
		if p.distance(under) > 2*alike {
			var key [3]uint8
			for c, v := range p.rgb {
				key[c] = uint8(min(max(v, 0), 1)*255 + 0.5)
			}
			counts[key]++
			changed++
		}
	}, mask, photo)
	colour := func(key [3]uint8) pixel {
		return pixel{rgb: [3]float32{float32(key[0]) / 255, float32(key[1]) / 255, float32(key[2]) / 255}}
	}
	var best [3]uint8
	for key, n := range counts {
		if n > counts[best] || n == counts[best] && string(key[:]) < string(best[:]) {
			best = key
		}
	}
	for key, n := range counts {
		if colour(key).distance(colour(best)) < faintestMark {
			share += float64(n) / float64(changed)
		}
	}
	return colour(best), share
}
