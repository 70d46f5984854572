package tiff

import (
	"io"

	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
	"flowrestore/cmd/flowrestore/internal/imagefile/ifd"
	"flowrestore/cmd/flowrestore/internal/imagefile/vips"
	"flowrestore/internal/picture/pixels"
)

// sampleReader makes pixels of the planes that libvips decompresses.
type sampleReader struct {
	*storage
	streams               []*vips.Image // one for each plane
	sample                pixels.Sample
	unpacked, interleaved []byte
}

func readSamples(picture *codec.Picture, source *io.SectionReader, d *ifd.Directory, l layout) error {
	s, err := parseStorage(source, d, l)
	if err != nil {
		return err
	}
	r := &sampleReader{storage: s}
	for plane := range s.planes {
		stream, err := s.openPlane(plane)
		if err != nil {
			return codec.ReadFailure(err)
		}
		defer stream.Close()
		r.streams, r.sample = append(r.streams, stream), stream.Sample
	}
	if l.packed() && l.depth > 8 {
		r.sample = pixels.U16
	} else if l.depth == doubleDepth {
		r.sample = pixels.F32
	}
	r.interleaved = make([]byte, s.tileWidth*s.samples*r.sample.Bytes())
	r.unpacked = make([]byte, len(r.interleaved)/s.planes)
	if l.photometric == lab {
		picture.Metadata.ICC = nil
		picture.Warn("Lab was converted to sRGB")
	}
	if l.photometric != indexed {
		picture.Allocate(l.width, l.height, l.Channels(), r.sample)
		return r.readTiles(picture, r.colour)
	}
	colours := d.Ints(ifd.ColorMap)
	if len(colours) != 3<<l.depth {
		return codec.Damaged("its palette is missing or of the wrong length")
	}
	palette, sample := parsePalette(colours)
	picture.Allocate(l.width, l.height, 3, sample)
	expanded := make([]byte, s.tileWidth*palette.PixelBytes)
	return r.readTiles(picture, func(indices []byte) []byte { return palette.Expand(expanded, indices) })
}

func (r *sampleReader) colour(samples []byte) []byte {
	row := &pixels.Image{Pix: r.Straighten(samples, r.samples, r.sample), Height: 1, Channels: r.Channels(), Sample: r.sample}
	switch row.Width = len(row.Pix) / pixels.PixelBytes(row); r.photometric {
	case yCbCr:
		yCbCrToRGB(row)
	case lab:
		labToSRGB(row)
	}
	return row.Pix
}

func (r *sampleReader) readTiles(picture *codec.Picture, colour func(samples []byte) []byte) error {
	for stacked := range r.stackedHeight() {
		row, err := r.readRow()
		if err != nil {
			return codec.ReadFailure(err)
		}
		tile := stacked / r.tileHeight
		if x, y := tile%r.across*r.tileWidth, tile/r.across*r.tileHeight+stacked%r.tileHeight; y < r.height {
			picture.Put(x, y, colour(row[:min(r.tileWidth, r.width-x)*r.samples*r.sample.Bytes()]))
		}
	}
	return nil
}

// readRow returns the next row of a tile, with each pixel's samples together.
func (r *sampleReader) readRow() ([]byte, error) {
	size := r.sample.Bytes()
	for plane, stream := range r.streams {
		row, err := stream.Row()
		if err != nil {
			return nil, err
		}
		if row = r.unpack(row); r.planes == 1 {
			return row, nil
		}
		for x := range r.tileWidth {
			copy(r.interleaved[(x*r.planes+plane)*size:], row[x*size:][:size])
		}
	}
	return r.interleaved, nil
}

func (r *sampleReader) unpack(row []byte) []byte {
	switch {
	case r.depth == doubleDepth:
		narrow(codec.View[float32](r.unpacked), row, r.samples/r.planes, r.directory)
	case !r.packed():
		return row
	case r.depth > 8:
		codec.Unpack(codec.View[uint16](r.unpacked), row, r.depth)
		codec.Stretch(codec.View[uint16](r.unpacked), r.depth)
	default:
		if codec.Unpack(r.unpacked, row, r.depth); r.photometric != indexed {
			codec.Stretch(r.unpacked, r.depth)
		}
	}
	return r.unpacked
}
