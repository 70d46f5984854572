package tiff

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"

	"flowrestore/cmd/flowrestore/internal/imagefile/ifd"
	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/cmd/flowrestore/internal/imagefile/raster"
	"flowrestore/internal/picture/pixels"
)

// stripBytes is about how much a reader has to hold at once.
const stripBytes = 256 << 10

// Encode writes an uncompressed TIFF, the kind that every reader opens.
func Encode(ctx context.Context, w io.Writer, image *pixels.Image, metadata meta.Metadata) error {
	b, fields := startWithEXIF(metadata.EXIF)
	fields = slices.Concat(fields, layoutFields(b, image), metadataFields(b, metadata))
	row := make([]byte, image.Width*pixels.PixelBytes(image))
	appendDirectory(b, fields, len(row), image.Height)
	if size := int64(len(b.Data)) + int64(len(row))*int64(image.Height); size > math.MaxUint32 {
		return fmt.Errorf("the image needs %.1f GB, but TIFF's limit is 4.29 GB: write PNG", float64(size)/1e9)
	}
	if _, err := w.Write(b.Data); err != nil {
		return err
	}
	for y := range image.Height {
		if err := ctx.Err(); err != nil {
			return err
		}
		copy(row, pixels.Row(image, y))
		raster.Reorder(row, image.Sample.Bytes(), b.Order)
		if _, err := w.Write(row); err != nil {
			return err
		}
	}
	return nil
}

// startWithEXIF begins the file with the EXIF block as it is. That is itself the start of a TIFF
// file, so every offset in it stays true, even those inside a maker's notes.
func startWithEXIF(block []byte) (*ifd.Builder, []ifd.Field) {
	first := meta.EXIFDirectory(block)
	if first == nil {
		return ifd.NewBuilder(binary.LittleEndian), nil
	}
	return &ifd.Builder{Order: first.Order, Data: bytes.Clone(block)}, meta.DescriptiveFields(first)
}

func layoutFields(b *ifd.Builder, image *pixels.Image) []ifd.Field {
	photometric, format := rgb, unsignedSamples
	if pixels.Colours(image) == 1 {
		photometric = blackIsZero
	}
	if image.Sample == pixels.F32 {
		format = floatSamples
	}
	fields := []ifd.Field{
		b.Longs(ifd.ImageWidth, image.Width),
		b.Longs(ifd.ImageLength, image.Height),
		b.Shorts(ifd.SamplesPerPixel, image.Channels),
		b.Shorts(ifd.BitsPerSample, slices.Repeat([]int{8 * image.Sample.Bytes()}, image.Channels)...),
		b.Shorts(ifd.SampleFormat, slices.Repeat([]int{format}, image.Channels)...),
		b.Shorts(ifd.Photometric, photometric),
		b.Shorts(ifd.Compression, uncompressed),
		b.Shorts(ifd.PlanarConfiguration, 1),
	}
	if pixels.HasAlpha(image) {
		fields = append(fields, b.Shorts(ifd.ExtraSamples, straightAlpha))
	}
	return fields
}

func metadataFields(b *ifd.Builder, m meta.Metadata) []ifd.Field {
	blocks := []ifd.Field{
		{Tag: ifd.ICCProfile, Type: ifd.Undefined, Value: m.ICC},
		{Tag: ifd.XMP, Type: ifd.Byte, Value: m.XMP},
		{Tag: ifd.IPTC, Type: ifd.Undefined, Value: m.IPTC},
	}
	return append(slices.DeleteFunc(blocks, func(f ifd.Field) bool { return len(f.Value) == 0 }), m.Resolution.Fields(b)...)
}

// appendDirectory adds the page's directory, for strips that follow directly after it.
func appendDirectory(b *ifd.Builder, fields []ifd.Field, rowBytes, height int) {
	rows := min(max(stripBytes/rowBytes, 1), height)
	withStrips := func(start int) []ifd.Field {
		var offsets, sizes []int
		for top := 0; top < height; top += rows {
			offsets, sizes = append(offsets, start+top*rowBytes), append(sizes, min(rows, height-top)*rowBytes)
		}
		return append(slices.Clip(fields),
			b.Longs(ifd.RowsPerStrip, rows), b.Longs(ifd.StripOffsets, offsets...), b.Longs(ifd.StripByteCounts, sizes...))
	}
	// The directory's size does not depend on the offsets in it, so a trial tells where it ends.
	trial := ifd.Builder{Order: b.Order, Data: bytes.Clone(b.Data)}
	trial.Append(withStrips(0))
	const alignment = 16 // lets readers map samples of any size straight from the file
	start := (len(trial.Data) + alignment - 1) / alignment * alignment
	b.AppendFirst(withStrips(start))
	b.Data = append(b.Data, make([]byte, start-len(b.Data))...)
}
