package tiff

import (
	"errors"
	"io"
	"slices"

	"flowrestore/cmd/flowrestore/internal/imagefile/ifd"
	"flowrestore/cmd/flowrestore/internal/imagefile/jpeg"
	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/cmd/flowrestore/internal/imagefile/raster"
)

// reducedImage is the bit of NewSubfileType that marks a preview.
const reducedImage = 1

// essentialLists are the fields stored outside the directory without which pixels would be misread.
var essentialLists = []ifd.Tag{
	ifd.BitsPerSample, ifd.SampleFormat, ifd.ExtraSamples, ifd.ColorMap, ifd.JPEGTables,
	ifd.StripOffsets, ifd.StripByteCounts, ifd.TileOffsets, ifd.TileByteCounts,
}

type decoder struct {
	layout
	storage
	source     *io.SectionReader
	picture    *raster.Picture
	unpacker   *unpacker
	colourer   *colourer
	jpegTables []byte

	streams     []decompressor // one for each plane
	stored      []byte
	interleaved []byte
}

// Decode reads the first page of a file that starts with one of Signatures.
func Decode(source *io.SectionReader) (*raster.Picture, error) {
	first, err := ifd.First(source)
	if err != nil {
		return nil, raster.Damaged("%w", err)
	}
	if isCameraRaw(source, first) {
		return nil, errors.New("camera raw files are not supported: develop this one to a 16-bit TIFF first")
	}
	if slices.ContainsFunc(first.Lost, func(tag ifd.Tag) bool { return slices.Contains(essentialLists, tag) }) {
		return nil, raster.ErrCutShort
	}
	d := &decoder{source: source, picture: &raster.Picture{}, jpegTables: first.Bytes(ifd.JPEGTables)}
	if d.layout, err = parseLayout(first); err != nil {
		return nil, err
	}
	if d.storage, err = parseStorage(first, d.layout, source.Size()); err != nil {
		return nil, err
	}
	if d.colourer, err = newColourer(first, d.layout); err != nil {
		return nil, err
	}
	d.unpacker = newUnpacker(d.layout, d.storage, first.Order)
	d.streams, d.stored = make([]decompressor, d.planes), make([]byte, d.rowBytes(d.layout))
	d.interleaved = make([]byte, d.tileWidth*d.samples*d.sample().Bytes())
	d.readMetadata(first)
	d.picture.Allocate(d.width, d.height, d.colourer.channels, d.colourer.outSample)
	for tile := range d.across * d.down {
		if err := d.readTile(tile); err != nil {
			return nil, err
		}
	}
	return d.picture, nil
}

// isCameraRaw spots the raw formats built on TIFF, whose first page is only a preview.
func isCameraRaw(source *io.SectionReader, first *ifd.Directory) bool {
	canonMark, _ := raster.ReadAt(source, 8, 4)
	return string(canonMark) == "CR\x02\x00" || first.Has(ifd.DNGVersion) ||
		(first.Int(ifd.NewSubfileType, 0)&reducedImage != 0 && first.Has(ifd.SubIFDs))
}

func (d *decoder) readMetadata(first *ifd.Directory) {
	d.picture.Metadata = meta.Metadata{
		ICC: first.Bytes(ifd.ICCProfile), XMP: first.Bytes(ifd.XMP), IPTC: first.Bytes(ifd.IPTC),
		EXIF: meta.ExtractEXIF(first), Resolution: meta.ResolutionIn(first),
	}
	if len(first.Lost) > 0 {
		d.picture.Warn("some metadata lies past the end of the file and was lost")
	}
	if d.photometric == cmyk {
		d.picture.WarnOfCMYK()
	}
	if d.samples > d.colours+d.alphas() {
		d.picture.Warn("channels other than colour and alpha were dropped")
	}
	if next := first.Next(); next != nil && next.Int(ifd.NewSubfileType, 0)&reducedImage == 0 {
		d.picture.Warn("only the first page was read")
	}
}

func (d *decoder) readTile(tile int) error {
	left, top := tile%d.across*d.tileWidth, tile/d.across*d.tileHeight
	rows := min(d.tileHeight, d.height-top)
	put := func(y int, samples []byte) {
		d.picture.Put(left, top+y, 1, d.colourer.colour(samples, min(d.tileWidth, d.width-left)))
	}
	if d.compression == jpegCoded {
		data, err := raster.ReadAt(d.source, d.offsets[tile], d.sizes[tile])
		if err != nil {
			return err
		}
		return jpeg.DecodeTile(jpeg.Tile{
			Tables: d.jpegTables, Data: data, Width: d.tileWidth, Height: rows, Channels: d.samples, YCbCr: d.photometric == yCbCr,
		}, put)
	}
	for plane := range d.streams {
		index := plane*d.across*d.down + tile
		if err := d.streams[plane].open(d.compression, io.NewSectionReader(d.source, d.offsets[index], d.sizes[index])); err != nil {
			return err
		}
	}
	for y := range rows {
		samples, err := d.readRow()
		if err != nil {
			return err
		}
		put(y, samples)
	}
	return nil
}

// readRow returns the next row of the open tile, with each pixel's samples together.
func (d *decoder) readRow() ([]byte, error) {
	size := d.sample().Bytes()
	for plane := range d.streams {
		if _, err := io.ReadFull(&d.streams[plane], d.stored); err != nil {
			return nil, raster.ReadFailure(err)
		}
		samples := d.unpacker.unpack(d.stored)
		if d.planes == 1 {
			return samples, nil
		}
		for x := range d.tileWidth {
			copy(d.interleaved[(x*d.planes+plane)*size:], samples[x*size:][:size])
		}
	}
	return d.interleaved, nil
}
