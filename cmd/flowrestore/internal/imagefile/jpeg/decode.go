package jpeg

import (
	"io"
	"math"

	"flowrestore/cmd/flowrestore/internal/imagefile/raster"
	"flowrestore/internal/picture/pixels"
)

// Decode reads a file that starts with Signature.
func Decode(source *io.SectionReader) (*raster.Picture, error) {
	data, err := raster.ReadAt(source, 0, source.Size())
	if err != nil {
		return nil, err
	}
	s, err := parseStream(data)
	if err != nil {
		return nil, err
	}
	picture, model := &raster.Picture{}, s.colourModel()
	s.readMetadata(picture)
	if model == cmyk || model == ycck {
		picture.WarnOfCMYK()
	}
	picture.Allocate(s.width, s.height, model.channels(len(s.components)), pixels.U8)
	if err := s.decodePixels(model, picture.PutRow); err != nil {
		return nil, err
	}
	picture.Quantisation = s.quantisation(model, picture.Orientation)
	return picture, nil
}

// Tile is a strip or tile of a TIFF, which says itself what the components are.
type Tile struct {
	Tables, Data            []byte // Tables may be nil
	Width, Height, Channels int    // the stream may have more rows
	YCbCr                   bool   // to be converted to RGB
}

// DecodeTile passes each of the tile's rows to put.
func DecodeTile(tile Tile, put func(y int, row []byte)) error {
	s, err := parseStream(tile.Tables, tile.Data)
	if err != nil {
		return err
	}
	model := direct
	if tile.YCbCr {
		model = yCbCr
	}
	if s.width != tile.Width || s.height < tile.Height || len(s.components) != tile.Channels || (tile.YCbCr && tile.Channels != 3) {
		return raster.Damaged("its JPEG data does not match its TIFF header")
	}
	s.height = tile.Height
	return s.decodePixels(model, put)
}

func parseStream(parts ...[]byte) (*stream, error) {
	s := &stream{}
	for _, data := range parts {
		if err := s.parse(data); err != nil {
			return nil, err
		}
	}
	return s, s.checkComplete()
}

// checkComplete refuses what can be seen to be missing before any pixel is decoded.
func (s *stream) checkComplete() error {
	if len(s.scans) == 0 {
		return raster.ErrCutShort
	}
	started := map[*component]bool{}
	for _, scan := range s.scans {
		if scan.first > 0 {
			continue
		}
		blocks := 0 // A scan of DC coefficients spends at least a bit on each.
		for _, part := range scan.parts {
			blocks += ceilDiv(part.plane.Width, 8) * ceilDiv(part.plane.Height, 8)
			started[part.component] = true
		}
		if err := raster.CheckRoom(s.width, s.height, int64(blocks/8), int64(len(scan.bits.data))); err != nil {
			return err
		}
	}
	for _, c := range s.components {
		// A progressive file may leave out detail on purpose, but then it has its end marker.
		if !started[c] || (!s.ended && c.finished != math.MaxUint64) {
			return raster.ErrCutShort
		}
	}
	return nil
}

func (s *stream) decodePixels(model colourModel, put func(y int, row []byte)) error {
	count := len(s.components)
	buffers, rows := make([][]byte, count), make([][]byte, count)
	for i, c := range s.components {
		c.allocate(s.unitsWide())
		buffers[i] = make([]byte, s.width+1) // Doubling makes an even width.
	}
	converted := make([]byte, s.width*model.channels(count))
	y := 0
	for unitRow := range s.unitsHigh() {
		if err := s.decodeUnitRow(unitRow); err != nil {
			return err
		}
		// The newest rows wait for the chroma below them.
		ready := unitRow * 8 * s.maxDown
		if unitRow == s.unitsHigh()-1 {
			ready = s.height
		}
		for ; y < ready; y++ {
			for i, c := range s.components {
				rows[i] = s.fullRow(buffers[i], c, y)
			}
			model.convert(converted, rows)
			put(y, converted)
		}
	}
	return nil
}

func (s *stream) decodeUnitRow(unitRow int) error {
	for _, scan := range s.scans {
		if err := scan.decodeRow(unitRow, s.unitsWide()); err != nil {
			return err
		}
	}
	for _, c := range s.components {
		c.reconstruct(unitRow)
	}
	return nil
}
