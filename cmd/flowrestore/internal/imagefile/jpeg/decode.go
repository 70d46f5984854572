package jpeg

import (
	"io"
	"math"
	"regexp"
	"slices"

	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
	"flowrestore/cmd/flowrestore/internal/imagefile/vips"
	"flowrestore/internal/picture/pixels"
)

// quirk matches libjpeg's warnings about a header that do no harm to the pixels.
var quirk = regexp.MustCompile(`extraneous bytes|JFIF revision|Invalid SOS|Adobe color transform|Inconsistent progression`)

// Decode reads a file that starts with Signature.
func Decode(source *io.SectionReader) (*codec.Picture, error) {
	data, err := codec.ReadAt(source, 0, source.Size())
	if err != nil {
		return nil, err
	}
	s, err := parse(data)
	if err != nil {
		return nil, err
	}
	if err := s.checkComplete(); err != nil {
		return nil, err
	}
	picture, err := s.salvage(data)
	if err != nil {
		return nil, err
	}
	picture.Quantisation = s.quantisation(picture.Orientation)
	if len(s.components) == 4 {
		err = picture.ConvertCMYK()
	}
	return picture, err
}

// checkComplete refuses what can be seen to be missing before any pixel is decoded.
func (s *stream) checkComplete() error {
	if s.codedBytes == 0 {
		return codec.ErrCutShort
	}
	if err := pixels.CheckSize("the image", s.width, s.height); err != nil {
		return err
	}
	const pixelsPerByte = 8 * 64 // A block takes at least a bit.
	if err := codec.CheckRoom(s.width, s.height, int64(s.width)*int64(s.height)/pixelsPerByte, int64(s.codedBytes)); err != nil {
		return err
	}
	for i, c := range s.components {
		// A progressive file may leave out detail on purpose, but then it has its end marker.
		if c.quantiser == nil || (!s.ended && i == 0 && c.finished != math.MaxUint64) {
			return codec.ErrCutShort
		}
	}
	return nil
}

// salvage decodes a sound file, or one whose faults leave the photo nearly whole.
func (s *stream) salvage(data []byte) (*codec.Picture, error) {
	strict, fault := s.decode(data, "warning")
	if fault != nil && quirk.MatchString(fault.Error()) {
		strict, fault = s.decode(data, "truncated")
	}
	if fault == nil && s.ended {
		return strict.Picture, nil
	}
	lenient, err := s.decode(data, "none")
	lost := min(lenient.greyRows, s.height-strict.rows)
	switch {
	case err != nil:
		return nil, err
	case lost > s.mostLost():
		return nil, codec.ErrCutShort
	case !s.ended || lost > 0:
		lenient.Damage = "the file is cut short; its last rows may be grey or lack detail"
	default:
		lenient.Damage = "its pixel data has faults; part of the picture may be wrong"
	}
	lenient.Warn("%s", lenient.Damage)
	return lenient.Picture, nil
}

// mostLost returns how many rows may be lost: a tenth, or the last row of units of a small image.
// With more gone, it is no longer the photo.
func (s *stream) mostLost() int { return max(s.height/10, 8*s.components[0].sampling.Y) }

// attempt is a picture, as far as it was decoded.
type attempt struct {
	*codec.Picture
	rows     int
	greyRows int // the last ones that are all mid grey, as libjpeg makes them once the data has run out
}

// decode stops at a fault as grave as libvips's fail_on.
func (s *stream) decode(data []byte, failOn string) (a attempt, err error) {
	image, err := vips.Open(codec.Section(data), "unlimited=true,fail_on="+failOn)
	if err != nil {
		return a, codec.ReadFailure(err)
	}
	defer image.Close()
	rows := codec.RowsOf(image)
	rows.Next = func() ([]byte, error) {
		row, err := image.Row()
		if err != nil {
			return nil, err
		}
		a.rows, a.greyRows = a.rows+1, a.greyRows+1
		if slices.ContainsFunc(row, func(sample byte) bool { return sample != 127 && sample != 128 }) {
			a.greyRows = 0
		}
		return row, nil
	}
	a.Picture = &codec.Picture{}
	s.readMetadata(a.Picture)
	err = a.Fill(rows, codec.Layout{Colours: image.Channels})
	return a, err
}
