package tiff

import (
	"context"
	"errors"
	"io"
	"math"
	"slices"

	"flowrestore/cmd/flowrestore/internal/imagefile/ifd"
	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/cmd/flowrestore/internal/imagefile/raster"
	"flowrestore/cmd/flowrestore/internal/imagefile/vips"
	"flowrestore/internal/picture/pixels"
)

// layoutTags are the fields that are taken from libvips's file, besides its strips.
var layoutTags = []ifd.Tag{
	ifd.ImageWidth, ifd.ImageLength, ifd.SamplesPerPixel, ifd.BitsPerSample, ifd.SampleFormat, ifd.ExtraSamples,
	ifd.Photometric, ifd.Compression, ifd.Predictor, ifd.PlanarConfiguration, ifd.RowsPerStrip,
}

// Encode writes a deflated TIFF, and closes the image.
func Encode(ctx context.Context, w io.Writer, image *vips.Image, m meta.Metadata) error {
	predictor := "horizontal"
	if image.Sample == pixels.F32 {
		predictor = "none" // Many readers lack the one for floats.
	}
	// BigTIFF, so that a file that turns out too large gets our message.
	saver := ".tif[compression=deflate,level=2,bigtiff,keep=none,predictor=" + predictor + "]"
	return image.Encode(ctx, saver, func(file []byte) error {
		page, err := ifd.First(raster.Section(file))
		if err != nil {
			return err
		}
		offsets, sizes := page.Ints(ifd.StripOffsets), page.Ints(ifd.StripByteCounts)
		start, end := offsets[0], offsets[len(offsets)-1]+sizes[len(sizes)-1]
		for i := range offsets {
			offsets[i] -= start
		}
		b, fields := startWithEXIF(m.EXIF, page.Order)
		b.AppendLeading(slices.Concat(fields, page.Fields(layoutTags...), metadataFields(b, m)), offsets, sizes)
		if int64(len(b.Data))+end-start > math.MaxUint32 {
			return errors.New("the image is past TIFF's limit of 4.29 GB: write PNG")
		}
		return raster.WriteAll(w, b.Data, file[start:end])
	})
}

// startWithEXIF begins the file with the EXIF block. That is itself the start of a TIFF file, so
// every offset in it stays true, even those inside a maker's notes.
func startWithEXIF(block []byte, order ifd.ByteOrder) (*ifd.Builder, []ifd.Field) {
	first := meta.EXIFDirectory(block)
	if first != nil && first.Order != order {
		block = ifd.Reversed(block, first)
		first = meta.EXIFDirectory(block)
	}
	if first == nil {
		return ifd.NewBuilder(order), nil
	}
	return &ifd.Builder{Order: order, Data: slices.Clone(block)}, meta.DescriptiveFields(first)
}

func metadataFields(b *ifd.Builder, m meta.Metadata) []ifd.Field {
	blocks := []ifd.Field{
		{Tag: ifd.ICCProfile, Type: ifd.Undefined, Value: m.ICC},
		{Tag: ifd.XMP, Type: ifd.Byte, Value: m.XMP},
		{Tag: ifd.IPTC, Type: ifd.Undefined, Value: m.IPTC},
	}
	return append(slices.DeleteFunc(blocks, func(f ifd.Field) bool { return len(f.Value) == 0 }), m.Resolution.Fields(b)...)
}
