package tiff

import (
	"io"
	"slices"

	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
	"flowrestore/cmd/flowrestore/internal/imagefile/ifd"
	"flowrestore/cmd/flowrestore/internal/imagefile/vips"
	"flowrestore/internal/picture/pixels"
)

const jpegCoded = 7

// bestRatios holds, for the methods that compress any samples alike, the most that they can expand their data.
var bestRatios = map[int64]int64{
	1:         1,                  // none
	5:         2731,               // LZW: twelve bits for under 4096 bytes
	jpegCoded: 2048,               // a bit for a block of luma, and the chroma that goes with it
	8:         codec.DeflateRatio, // deflate, and its older code
	32946:     codec.DeflateRatio,
	32773:     64, // PackBits: two bytes for 128
}

// unsupportedCompressions are those that our build of libvips lacks.
var unsupportedCompressions = map[int64]string{
	34712: "JPEG 2000", 34887: "LERC", 34925: "LZMA", 50000: "Zstandard", 50002: "JPEG XL", 52546: "JPEG XL",
}

// storage says where the pixels are. A strip is a tile of the image's width.
type storage struct {
	layout
	directory             *ifd.Directory
	source                *io.SectionReader
	tileWidth, tileHeight int
	across, down          int // tiles in the image
	planes                int // 1 if a pixel's samples are together
	offsets, sizes        []int64
}

func parseStorage(source *io.SectionReader, d *ifd.Directory, l layout) (*storage, error) {
	const separatePlanes = 2
	if l.packed() && d.Int(ifd.Predictor, 1) > 1 && d.Int(ifd.Compression, 1) != 1 {
		return nil, codec.Unsupported("TIFF with a predictor on %d-bit samples", l.depth)
	}
	s := &storage{layout: l, directory: d, source: source, planes: 1}
	if d.Int(ifd.PlanarConfiguration, 1) == separatePlanes {
		s.planes = l.samples
	}
	s.tileWidth = dimension(d, ifd.TileWidth, l.width)
	s.tileHeight = dimension(d, ifd.TileLength, min(dimension(d, ifd.RowsPerStrip, l.height), l.height))
	if s.tileWidth < 1 || s.tileHeight < 1 || max(s.tileWidth, s.tileHeight) > pixels.MaxSide {
		return nil, codec.Damaged("its strips or tiles are %dx%d pixels", s.tileWidth, s.tileHeight)
	}
	s.across, s.down = (l.width+s.tileWidth-1)/s.tileWidth, (l.height+s.tileHeight-1)/s.tileHeight
	if s.offsets, s.sizes = d.Ints(ifd.TileOffsets), d.Ints(ifd.TileByteCounts); s.offsets == nil {
		s.offsets, s.sizes = d.Ints(ifd.StripOffsets), d.Ints(ifd.StripByteCounts)
	}
	if s.sizes == nil { // Some writers leave the sizes out; each stream ends by itself.
		s.sizes = slices.Repeat([]int64{source.Size()}, len(s.offsets))
	}
	count := s.across * s.down * s.planes
	if len(s.offsets) < count || len(s.sizes) < count {
		return nil, codec.Damaged("it claims %dx%d pixels, but lists too few strips or tiles to hold them", l.width, l.height)
	}
	var present int64
	for i, offset := range s.offsets[:count] {
		s.sizes[i] = min(s.sizes[i], max(source.Size()-offset, 0))
		present = min(present+s.sizes[i], source.Size()) // Tiles may all point at the same few bytes.
	}
	unpacked := int64(s.rowBytes()) * int64(s.planes) * int64(s.stackedHeight())
	return s, codec.CheckRoom(l.width, l.height, unpacked/bestRatios[d.Int(ifd.Compression, 1)], present)
}

// rowBytes returns the size of one row of one tile of one plane.
func (s *storage) rowBytes() int { return (s.tileWidth*s.samples/s.planes*s.depth + 7) / 8 }

// stackedHeight is that of all a plane's tiles, one above the other, down to the image's last row.
func (s *storage) stackedHeight() int {
	return s.across*s.down*s.tileHeight - (s.down*s.tileHeight - s.height)
}

// openPlane shows libvips a plane as the plainest of TIFFs: the tiles are its strips, the samples have
// no meaning, and those of a depth that it refuses are only bytes.
func (s *storage) openPlane(plane int) (*vips.Image, error) {
	width, samples, depth := s.tileWidth, s.samples/s.planes, s.depth
	b := ifd.NewBigBuilder(s.directory.Order)
	fields := s.directory.Fields(ifd.Compression, ifd.FillOrder, ifd.JPEGTables)
	if s.packed() || s.depth == doubleDepth {
		width, samples, depth = s.rowBytes(), 1, 8
	} else {
		fields = append(fields, s.directory.Fields(ifd.Predictor)...)
		fields = append(fields, b.Shorts(ifd.SampleFormat, dimension(s.directory, ifd.SampleFormat, 1)))
	}
	fields = append(fields,
		b.Longs(ifd.ImageWidth, width), b.Longs(ifd.ImageLength, s.stackedHeight()), b.Longs(ifd.RowsPerStrip, s.tileHeight),
		b.Shorts(ifd.SamplesPerPixel, samples), b.Shorts(ifd.BitsPerSample, depth), b.Shorts(ifd.Photometric, blackIsZero))
	if samples > 1 {
		fields = append(fields, b.Shorts(ifd.ExtraSamples, slices.Repeat([]int{notAlpha}, samples-1)...))
	}
	first, end := plane*s.across*s.down, (plane+1)*s.across*s.down
	b.AppendLeading(fields, s.offsets[first:end], s.sizes[first:end])
	return vips.Open(codec.Join(codec.Section(b.Data), s.source), loadOptions)
}
