package tiff

import (
	"context"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"

	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
	"flowrestore/cmd/flowrestore/internal/imagefile/ifd"
	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/cmd/flowrestore/internal/imagefile/vips"
	"flowrestore/internal/picture/pixels"
)

// layoutTags are the fields that are taken from libvips's file, besides its strips.
var layoutTags = []ifd.Tag{
	ifd.ImageWidth, ifd.ImageLength, ifd.SamplesPerPixel, ifd.BitsPerSample, ifd.SampleFormat, ifd.ExtraSamples,
	ifd.Photometric, ifd.Compression, ifd.PlanarConfiguration, ifd.RowsPerStrip,
}

// Writer writes a deflated TIFF, a page at a time. Close it after the last.
type Writer struct {
	to      io.Writer
	order   ifd.ByteOrder
	written int // up to the last directory's link to the next, which has to wait for that
}

const linkSize = 4

// NewWriter starts a file. Its pages must come from one file, so that their EXIF has one byte order.
func NewWriter(to io.Writer) *Writer { return &Writer{to: to, order: binary.LittleEndian} }

// Add writes a page.
func (w *Writer) Add(ctx context.Context, image *pixels.Image, m meta.Metadata) error {
	if m.BigEndian {
		w.order = binary.BigEndian
	}
	b, fields := w.begin(m.EXIF)
	const unpredicted, differences = 1, 2
	predictor, vipsPredictor := differences, "horizontal"
	if image.Sample == pixels.F32 {
		predictor, vipsPredictor = unpredicted, "none" // Many readers lack the one for floats.
	}
	if image.Sample != pixels.U8 && w.order.Uint16([]byte{1, 0}) != binary.NativeEndian.Uint16([]byte{1, 0}) {
		image, vipsPredictor = inOtherOrder(image), "none"
	}
	wrapped, err := vips.Wrap(image)
	if err != nil {
		return err
	}
	// BigTIFF, so that a file that turns out too large gets our message.
	saver := ".tif[compression=deflate,level=2,bigtiff,keep=none,predictor=" + vipsPredictor + "]"
	return wrapped.Encode(ctx, saver, func(file []byte) error {
		coded, err := ifd.First(codec.Section(file))
		if err != nil {
			return err
		}
		for _, field := range coded.Fields(layoutTags...) {
			fields = append(fields, b.Integers(field.Tag, field.Type, coded.Ints(field.Tag)))
		}
		fields = append(append(fields, b.Shorts(ifd.Predictor, predictor)), metadataFields(b, m)...)
		return w.writePage(b, fields, file, coded)
	})
}

// begin returns what goes before a page's strips, and the fields that its EXIF block gives it. That block
// is itself the start of a TIFF file, so the first page's begins ours and sets the byte order: all of it
// stays true, even inside a maker's note.
func (w *Writer) begin(exif []byte) (*ifd.Builder, []ifd.Field) {
	first := meta.EXIFDirectory(exif)
	switch {
	case w.written > 0:
		b := &ifd.Builder{Order: w.order, Data: make([]byte, linkSize), Start: w.written}
		if first == nil {
			return b, nil
		}
		return b, meta.CopyFields(b, first)
	case first == nil:
		return ifd.NewBuilder(w.order), nil
	}
	w.order = first.Order
	return &ifd.Builder{Order: w.order, Data: slices.Clone(exif)}, meta.DescriptiveFields(first)
}

// writePage writes the builder's data, the strips of libvips's file, and then the directory.
func (w *Writer) writePage(before *ifd.Builder, fields []ifd.Field, file []byte, coded *ifd.Directory) error {
	offsets, sizes := coded.Ints(ifd.StripOffsets), coded.Ints(ifd.StripByteCounts)
	strips, stripsAt := file[offsets[0]:offsets[len(offsets)-1]+sizes[len(sizes)-1]], before.Start+len(before.Data)
	padding := make([]byte, (stripsAt+len(strips))%2)
	after := &ifd.Builder{Order: w.order, Start: stripsAt + len(strips) + len(padding)}
	at := after.Append(append(fields, after.Offsets(ifd.StripOffsets, offsets, stripsAt-int(offsets[0])), after.Offsets(ifd.StripByteCounts, sizes, 0)))
	link := before.Data
	if w.written == 0 {
		link = link[4:] // in the header
	}
	w.order.PutUint32(link, uint32(at))
	if w.written = after.Start + len(after.Data) - linkSize; int64(w.written) > math.MaxUint32-linkSize {
		return errors.New("it is past TIFF's limit of 4.29 GB: write PNG, or fewer pages")
	}
	return codec.WriteAll(w.to, before.Data, strips, padding, after.Data[:len(after.Data)-linkSize])
}

// Close ends the chain of pages.
func (w *Writer) Close() error { return codec.WriteAll(w.to, make([]byte, linkSize)) }

// inOtherOrder returns a packed image's samples as the strips must hold them, since libvips writes only
// the machine's byte order: reversed, and for integers each less the one to its left.
func inOtherOrder(image *pixels.Image) *pixels.Image {
	stored := *image
	stored.Pix = slices.Clone(image.Pix)
	for y := 0; y < image.Height && image.Sample == pixels.U16; y++ {
		row := codec.View[uint16](pixels.Row(&stored, y))
		for i := len(row) - 1; i >= image.Channels; i-- {
			row[i] -= row[i-image.Channels]
		}
	}
	for sample := range slices.Chunk(stored.Pix, image.Sample.Bytes()) {
		slices.Reverse(sample)
	}
	return &stored
}

func metadataFields(b *ifd.Builder, m meta.Metadata) []ifd.Field {
	blocks := []ifd.Field{
		{Tag: ifd.ICCProfile, Type: ifd.Undefined, Value: m.ICC},
		{Tag: ifd.XMP, Type: ifd.Byte, Value: m.XMP},
		{Tag: ifd.IPTC, Type: ifd.Undefined, Value: m.IPTC},
	}
	return append(slices.DeleteFunc(blocks, func(f ifd.Field) bool { return len(f.Value) == 0 }), m.Resolution.Fields(b)...)
}
