package tiff

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
	"flowrestore/cmd/flowrestore/internal/imagefile/ifd"
	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/cmd/flowrestore/internal/imagefile/vips"
)

// The sizes have been checked here, and libvips's own limits would refuse a large single strip.
const loadOptions = "unlimited=true,fail_on=error"

// essentialLists are the fields stored outside the directory without which pixels would be misread.
var essentialLists = []ifd.Tag{
	ifd.BitsPerSample, ifd.SampleFormat, ifd.ExtraSamples, ifd.ColorMap, ifd.JPEGTables,
	ifd.StripOffsets, ifd.StripByteCounts, ifd.TileOffsets, ifd.TileByteCounts,
}

var errRaw = errors.New("camera raw files are not supported: develop this one to a 16-bit TIFF first")

// Decode reads the first page of a file that starts with one of Signatures.
func Decode(source *io.SectionReader) (*codec.Picture, error) { return DecodePage(source, 0) }

// DecodePage reads any page, counted from 0.
func DecodePage(source *io.SectionReader, number int) (*codec.Picture, error) {
	first, err := ifd.First(source)
	if err != nil {
		return nil, codec.Damaged("%w", err)
	}
	picture := &codec.Picture{}
	page, exists := findPage(picture, first, number)
	if !exists {
		return nil, codec.ErrCutShort
	}
	compression := page.Int(ifd.Compression, 1)
	switch {
	case isCameraRaw(source, first):
		return nil, errRaw
	case unsupportedCompressions[compression] != "":
		return nil, codec.Unsupported("TIFF with %s compression", unsupportedCompressions[compression])
	case slices.ContainsFunc(page.Lost, func(tag ifd.Tag) bool { return slices.Contains(essentialLists, tag) }):
		return nil, codec.ErrCutShort
	}
	l, err := parseLayout(page.Directory)
	if err != nil {
		return nil, err
	}
	describe(picture, page.Directory)
	if l.samples > l.Channels() {
		picture.Drop("channels other than colour and alpha were dropped")
	}
	subsampled := l.photometric == yCbCr && (compression == jpegCoded || !slices.Equal(page.Ints(ifd.YCbCrSubSampling), []int64{1, 1}))
	if subsampled || bestRatios[compression] == 0 || (l.photometric == indexed && (l.samples > 1 || l.depth > 8)) {
		err = readInterpreted(picture, source, page.index, l)
	} else {
		err = readSamples(picture, source, page.Directory, l)
	}
	if err == nil && l.photometric == cmyk {
		err = picture.ConvertCMYK()
	}
	return picture, err
}

// isCameraRaw spots the raw formats built on TIFF, whose first page is only a preview.
func isCameraRaw(source *io.SectionReader, first *ifd.Directory) bool {
	canonMark, _ := codec.ReadAt(source, 8, 4)
	return string(canonMark) == "CR\x02\x00" || first.Has(ifd.DNGVersion) ||
		(first.Int(ifd.NewSubfileType, 0)&reducedImage != 0 && first.Has(ifd.SubIFDs))
}

func describe(picture *codec.Picture, d *ifd.Directory) {
	picture.Metadata = meta.Metadata{
		ICC: d.Bytes(ifd.ICCProfile), XMP: d.Bytes(ifd.XMP), IPTC: d.Bytes(ifd.IPTC),
		EXIF: meta.ExtractEXIF(d), Resolution: meta.ResolutionIn(d), BigEndian: picture.More && d.Order == binary.BigEndian,
	}
	if len(d.Lost) > 0 {
		picture.Warn("some metadata lies past the end of the file and was lost")
	}
	if hasLayers(d) {
		picture.Drop("its layers were dropped: only the merged image was read")
	}
}

// readInterpreted leaves it all to libvips: fax, subsampled chroma and the rarer palettes.
func readInterpreted(picture *codec.Picture, source *io.SectionReader, index int, l layout) error {
	if err := codec.CheckClaim(l.width, l.height, source.Size()); err != nil {
		return err
	}
	image, err := vips.Open(source, fmt.Sprintf("%s,page=%d", loadOptions, index))
	if err != nil {
		return codec.ReadFailure(err)
	}
	defer image.Close()
	wanted := codec.Layout{Colours: min(image.Channels, 4)}
	if l.photometric == yCbCr {
		wanted.Colours = min(image.Channels, l.Channels()) // It may add an alpha of its own.
	}
	return picture.Fill(codec.RowsOf(image), wanted)
}
