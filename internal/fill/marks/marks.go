// Package marks reads a mask as people make them, and gives it back white on black.
package marks

import (
	"image"

	"flowrestore/internal/fault"
	"flowrestore/internal/picture/pixels"
)

// Fills lists what the parameter mask-fills may be.
var Fills = []string{"auto", "white", "black"}

// rule says whether a pixel of the mask is marked.
type rule func(p pixel) bool

// Read returns a mask that is at least half white where the photo is to be filled. That may be the
// mask itself. If it was not read as white on black, the words say how it was.
func Read(mask, photo *pixels.Image, fills string) (plain *pixels.Image, words string, err error) {
	look := survey(mask, photo)
	light := rule(func(p pixel) bool { return p.luma()*p.alpha >= 0.5 })
	labelled := look.brightest > 0 && look.brightest < highestLabel
	if labelled {
		light, words = func(p pixel) bool { return p.brightest()*p.alpha > 0 }, "labels other than 0"
	}
	switch {
	case fills == "black" && labelled:
		return drawn(mask, not(light)), "label 0", nil
	case fills == "black":
		return drawn(mask, func(p pixel) bool { return p.luma() < 0.5 && p.alpha > look.mostOpaque/2 }), "black", nil
	case labelled:
		return drawn(mask, light), words, nil
	case fills == "white":
		return mask, "", nil
	case look.clear > 0.5:
		return drawn(mask, func(p pixel) bool { return p.alpha > look.mostOpaque/2 }), "strokes on transparency", nil
	case look.clear > 0 && (look.isCopy() || look.brightest < 0.5):
		return drawn(mask, func(p pixel) bool { return p.alpha < 0.5 }), "erased parts", nil
	case look.isCopy():
		plain, err = painted(mask, photo)
		return plain, "paint on a copy of the photo", err
	case look.coloured > 0.5 && look.plain < 0.5:
		return nil, "", ambiguous("it is a picture, but not a copy of the photo")
	}
	return onGround(mask, look, light)
}

// onGround reads an opaque mask: marks of any colour, on a dark or a light ground.
func onGround(mask *pixels.Image, look look, light rule) (*pixels.Image, string, error) {
	s := shapeOf(mask, light)
	dark := func(p pixel) bool { return 1-p.darkest() > (1-look.darkest)/2 && p.alpha >= 0.5 }
	switch {
	case s.share <= 0.5 && (look.coloured > 0 || look.brightest < 0.5) && look.brightest > faintestMark:
		return drawn(mask, func(p pixel) bool { return p.brightest()*p.alpha > look.brightest/2 }), "marks on black", nil
	case s.share <= 0.5, s.share == 1 && look.darkest > 1-faintestMark:
		return mask, "", nil
	case s.share < 1 && s.clumping < 0.1: // Strewn pixels, as when only one in ten is known.
		if s.share > 0.99 {
			return nil, "", ambiguous("it is white but for single black pixels, which may be the bad ones or the only good ones")
		}
		return mask, "", nil
	case s.share >= 0.75 && s.border >= 0.5:
		return drawn(mask, dark), "marks on white", nil
	case s.border < 0.75:
		return mask, "", nil
	}
	return nil, "", ambiguous("its edges are white, but so much of it is black that either could be the hole")
}

func ambiguous(cause string) error {
	return fault.New(fault.ErrArgument, "mask is ambiguous: %s. Set mask-fills to white or black to say which to fill", cause)
}

func not(r rule) rule { return func(p pixel) bool { return !r(p) } }

func drawn(mask *pixels.Image, marked rule) *pixels.Image {
	out := pixels.New(mask.Width, mask.Height, 1, pixels.U8)
	scan(func(at image.Point, p, _ pixel) {
		if marked(p) {
			out.Pix[at.Y*out.Width+at.X] = 255
		}
	}, mask, nil)
	return out
}
