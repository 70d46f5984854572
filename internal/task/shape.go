package task

import (
	"flowrestore/internal/fault"
	"flowrestore/internal/picture/pixels"
)

// largestKernel is the longest side of a parameter that is a picture of its own.
const largestKernel = 255

func shapeOf(m *Image) Image {
	return Image{Width: m.Width, Height: m.Height, Channels: m.Channels, Sample: m.Sample}
}

// shapeFor returns the shape of the step's result.
func (s settings) shapeFor(in Image) (Image, error) {
	out := shapeOf(&in)
	if s.task.colours != nil && s.task.colours(s) && out.Channels < 3 {
		out.Channels += 2
	}
	if s.task.resize == nil {
		return out, nil
	}
	size, err := s.task.resize(s, in)
	if err != nil {
		return out, err
	}
	out.Width, out.Height = size.X, size.Y
	return out, pixels.CheckSize("the result", size.X, size.Y)
}

func (s settings) checkImageSizes(in, out Image) error {
	for _, p := range s.task.params() {
		m := s.images[p.Name]
		switch {
		case m == nil:
		case p.OwnSize && max(m.Width, m.Height) > largestKernel:
			return fault.New(fault.ErrLimit, "%s is %dx%d, but the limit is %dx%d", p.Name, m.Width, m.Height, largestKernel, largestKernel)
		case p.OwnSize, pixels.Bounds(m) == pixels.Bounds(&in), p.Name == "lookahead-map" && pixels.Bounds(m) == pixels.Bounds(&out):
		default:
			return badArgument("%s is %dx%d but the image is %dx%d", p.Name, m.Width, m.Height, in.Width, in.Height)
		}
	}
	return nil
}
