package codec

import (
	"io"

	"flowrestore/cmd/flowrestore/internal/imagefile/vips"
	"flowrestore/internal/picture/pixels"
)

// Rows is a decoder's output, as it is stored.
type Rows struct {
	Width, Height, Channels int
	Sample                  pixels.Sample
	Next                    func() ([]byte, error) // a row that may be changed, until the next call
	Close                   func()
}

// RowsOf returns what libvips decodes.
func RowsOf(image *vips.Image) *Rows {
	return &Rows{image.Width, image.Height, image.Channels, image.Sample, image.Row, image.Close}
}

// Fill decodes the whole picture.
func (p *Picture) Fill(rows *Rows, layout Layout) error {
	for y := range rows.Height {
		row, err := rows.Next()
		if err != nil {
			return ReadFailure(err)
		}
		if y == 0 { // Not before: a header that lies has often been found out by now.
			p.Allocate(rows.Width, rows.Height, layout.Channels(), rows.Sample)
		}
		p.Put(0, y, layout.Straighten(row, rows.Channels, rows.Sample))
	}
	return nil
}

// Load decodes a PNG, WebP or GIF, whose channels need no rearranging, if its size passes the check.
func (p *Picture) Load(source *io.SectionReader, check func(width, height int, present int64) error) error {
	image, err := vips.Open(source, "fail_on=truncated")
	if err != nil {
		return ReadFailure(err)
	}
	defer image.Close()
	if err := check(image.Width, image.Height, source.Size()); err != nil {
		return err
	}
	if image.Pages > 1 {
		p.Drop("only the first frame of the animation was read")
	}
	return p.Fill(RowsOf(image), Layout{Colours: image.Channels})
}
