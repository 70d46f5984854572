package png

import (
	"bytes"
	"context"
	"encoding/binary"
	"hash/adler32"
	"io"
	"runtime"
	"sync"

	"github.com/klauspost/compress/flate"

	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/cmd/flowrestore/internal/imagefile/raster"
	"flowrestore/internal/picture/pixels"
)

const (
	// bandBytes is about how much is compressed as one piece. Each piece starts without deflate's
	// 32 KB of history, which at this size costs little.
	bandBytes = 1 << 20
	// mostWorkers bounds the memory, a few megabytes each.
	mostWorkers = 16
	// deflateLevel is low because filtered photos have few repeats to find: level 7 takes three
	// times as long, for a file 3% smaller.
	deflateLevel = 2

	zlibHeader = "\x78\x9c"
	// deflateEnd is an empty final block.
	deflateEnd = "\x03\x00"
)

// Encode writes the image, compressing bands of rows on all cores. The bytes do not depend on
// how many there are. It returns warnings for what PNG cannot hold.
func Encode(ctx context.Context, w io.Writer, image *pixels.Image, metadata meta.Metadata) (warnings []string, err error) {
	if image.Sample == pixels.F32 {
		warnings = append(warnings, "PNG cannot hold floating point: samples were clipped and rounded to 16 bits; write TIFF to keep them")
	}
	if len(metadata.IPTC) > 0 {
		warnings = append(warnings, "PNG cannot hold IPTC captions and keywords: they were dropped; write JPEG or TIFF to keep them")
	}
	chunks := &chunkWriter{w: w}
	chunks.write([]byte(Signature))
	size := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, uint32(image.Width)), uint32(image.Height))
	colourType := [...]byte{1: grey, 2: greyAlpha, 3: rgb, 4: rgba}[image.Channels]
	chunks.chunk("IHDR", append(size, byte(8*storedBytes(image)), colourType, 0, 0, 0))
	writeMetadata(chunks, metadata)
	if err := writePixels(ctx, chunks, image); err != nil {
		return nil, err
	}
	chunks.chunk("IEND", nil)
	return warnings, chunks.err
}

// storedBytes returns the size of one sample in the file.
func storedBytes(image *pixels.Image) int { return min(image.Sample.Bytes(), 2) }

func writePixels(ctx context.Context, chunks *chunkWriter, image *pixels.Image) error {
	rows := max(bandBytes/(image.Width*image.Channels*storedBytes(image)), 1)
	bands := make([]band, min(runtime.GOMAXPROCS(0), mostWorkers))
	sum := adler32.New()
	chunks.chunk("IDAT", []byte(zlibHeader))
	for top := 0; top < image.Height && chunks.err == nil; top += len(bands) * rows {
		if err := ctx.Err(); err != nil {
			return err
		}
		active := bands[:min(len(bands), (image.Height-top+rows-1)/rows)]
		var workers sync.WaitGroup
		for i := range active {
			workers.Go(func() { active[i].compress(image, top+i*rows, min(top+(i+1)*rows, image.Height)) })
		}
		workers.Wait()
		for i := range active {
			_, _ = sum.Write(active[i].filtered)
			chunks.chunk("IDAT", active[i].compressed)
		}
	}
	chunks.chunk("IDAT", sum.Sum([]byte(deflateEnd)))
	return nil
}

// band compresses some rows into a piece of the deflate stream that ends on a byte boundary.
type band struct {
	filtered          []byte
	compressed        []byte
	matching, huffman deflater
}

func (b *band) compress(image *pixels.Image, top, bottom int) {
	b.filter(image, top, bottom)
	b.compressed = b.matching.deflate(b.filtered, deflateLevel)
	// Where the fast levels find no repeats, as in 16-bit photos, they store the bytes as they
	// are, though a Huffman code alone would shorten them.
	if len(b.compressed) > len(b.filtered)*3/4 {
		if other := b.huffman.deflate(b.filtered, flate.HuffmanOnly); len(other) < len(b.compressed) {
			b.compressed = other
		}
	}
}

// deflater keeps its buffers from one band to the next, and so serves only one level.
type deflater struct {
	writer *flate.Writer
	output bytes.Buffer
}

func (d *deflater) deflate(data []byte, level int) []byte {
	// With a valid level and memory to write to, none of this can fail.
	if d.writer == nil {
		d.writer, _ = flate.NewWriter(nil, level)
	}
	d.output.Reset()
	d.writer.Reset(&d.output)
	_, _ = d.writer.Write(data)
	_ = d.writer.Flush()
	return d.output.Bytes()
}

func (b *band) filter(image *pixels.Image, top, bottom int) {
	size := image.Channels * storedBytes(image)
	length := image.Width * size
	row, above := make([]byte, size+length), make([]byte, size+length)
	if top > 0 {
		storeRow(above[size:], image, top-1)
	}
	b.filtered = append(b.filtered[:0], make([]byte, (bottom-top)*(1+length))...)
	for y := top; y < bottom; y++ {
		storeRow(row[size:], image, y)
		out := b.filtered[(y-top)*(1+length):][:1+length]
		out[0] = chooseFilter(row, above, size)
		applyFilter(out[1:], out[0], row, above, size)
		row, above = above, row
	}
}

func storeRow(dst []byte, image *pixels.Image, y int) {
	if image.Sample == pixels.F32 {
		raster.Row16(raster.View[uint16](dst), image, y)
	} else {
		copy(dst, pixels.Row(image, y))
	}
	raster.Reorder(dst, storedBytes(image), binary.BigEndian)
}
