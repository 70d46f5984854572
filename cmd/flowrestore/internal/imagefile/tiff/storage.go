package tiff

import (
	"flowrestore/cmd/flowrestore/internal/imagefile/ifd"
	"flowrestore/cmd/flowrestore/internal/imagefile/raster"
	"flowrestore/internal/picture/pixels"
)

// Values of the Predictor field.
const (
	noPredictor      = 1
	integerPredictor = 2
	floatPredictor   = 3
)

// storage says where the pixels are and how they are packed. A strip is a tile of the image's width.
type storage struct {
	compression, predictor int64
	tileWidth, tileHeight  int
	across, down           int // tiles in the image
	planes                 int // 1 if a pixel's samples are together
	offsets, sizes         []int64
}

func parseStorage(d *ifd.Directory, l layout, fileSize int64) (storage, error) {
	const separatePlanes, lowBitFirst = 2, 2
	s := storage{compression: d.Int(ifd.Compression, uncompressed), predictor: noPredictor, planes: 1}
	if err := checkCompression(s.compression); err != nil {
		return s, err
	}
	if s.compression == lzwCoded || s.compression == deflated || s.compression == oldDeflated {
		s.predictor = d.Int(ifd.Predictor, noPredictor)
	}
	if d.Int(ifd.PlanarConfiguration, 1) == separatePlanes {
		s.planes = l.samples
	}
	switch {
	case d.Int(ifd.FillOrder, 1) == lowBitFirst:
		return s, raster.Unsupported("TIFF with the bits of each byte reversed")
	case s.compression == jpegCoded && (l.depth != 8 || s.planes > 1):
		return s, raster.Unsupported("JPEG-compressed TIFF that is planar or not 8-bit")
	case l.photometric == yCbCr && s.compression != jpegCoded:
		return s, raster.Unsupported("YCbCr TIFF without JPEG compression")
	case s.predictor > floatPredictor || (s.predictor > noPredictor && l.depth%8 != 0):
		return s, raster.Unsupported("TIFF with predictor %d on %d-bit samples", s.predictor, l.depth)
	}
	if err := s.locateTiles(d, l, fileSize); err != nil {
		return s, err
	}
	return s, s.checkRoom(l, fileSize)
}

func (s *storage) locateTiles(d *ifd.Directory, l layout, fileSize int64) error {
	s.tileWidth = dimension(d, ifd.TileWidth, l.width)
	s.tileHeight = min(dimension(d, ifd.TileLength, dimension(d, ifd.RowsPerStrip, l.height)), l.height)
	if s.tileWidth < 1 || s.tileWidth > pixels.MaxSide || s.tileHeight < 1 {
		return raster.Damaged("its strips or tiles are %dx%d pixels", s.tileWidth, s.tileHeight)
	}
	s.across, s.down = (l.width+s.tileWidth-1)/s.tileWidth, (l.height+s.tileHeight-1)/s.tileHeight
	if s.offsets, s.sizes = d.Ints(ifd.TileOffsets), d.Ints(ifd.TileByteCounts); s.offsets == nil {
		s.offsets, s.sizes = d.Ints(ifd.StripOffsets), d.Ints(ifd.StripByteCounts)
	}
	count := s.across * s.down * s.planes
	if s.sizes == nil {
		s.sizes = make([]int64, len(s.offsets))
		for i := range s.sizes {
			s.sizes[i] = fileSize // Some writers leave the sizes out; each stream ends by itself.
		}
	}
	if len(s.offsets) < count || len(s.sizes) < count {
		return raster.Damaged("it claims %dx%d pixels, but lists too few strips or tiles to hold them", l.width, l.height)
	}
	s.offsets, s.sizes = s.offsets[:count], s.sizes[:count]
	for i, offset := range s.offsets {
		s.sizes[i] = min(s.sizes[i], max(fileSize-offset, 0))
	}
	return nil
}

func (s *storage) checkRoom(l layout, fileSize int64) error {
	var present int64
	for _, size := range s.sizes {
		present = min(present+size, fileSize) // Tiles may all point at the same few bytes.
	}
	unpacked := int64(s.rowBytes(l)) * int64(s.across*s.planes) * int64(l.height)
	return raster.CheckRoom(l.width, l.height, unpacked/bestRatios[s.compression], present)
}

// rowSamples returns the number of samples in one row of one tile.
func (s *storage) rowSamples(l layout) int { return s.tileWidth * l.samples / s.planes }

func (s *storage) rowBytes(l layout) int { return (s.rowSamples(l)*l.depth + 7) / 8 }
