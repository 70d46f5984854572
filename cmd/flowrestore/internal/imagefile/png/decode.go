package png

import (
	"bufio"
	"io"

	"github.com/klauspost/compress/zlib"

	"flowrestore/cmd/flowrestore/internal/imagefile/raster"
)

// contents is what the chunks say about the pixels.
type contents struct {
	header, palette, transparency []byte
	compressed                    []io.Reader
	compressedSize                int64
}

// Decode reads a file that starts with Signature.
func Decode(source *io.SectionReader) (*raster.Picture, error) {
	picture := &raster.Picture{}
	found, err := readChunks(picture, source)
	if err != nil {
		return nil, err
	}
	h, err := parseHeader(found.header)
	if err != nil {
		return nil, err
	}
	if found.compressed == nil {
		return nil, raster.Damaged("it has no pixel data")
	}
	least := int64(h.rowBytes(h.width)) * int64(h.height) / raster.DeflateRatio
	if err := raster.CheckRoom(h.width, h.height, least, found.compressedSize); err != nil {
		return nil, err
	}
	expand, err := newExpander(h, found.palette, found.transparency)
	if err != nil {
		return nil, err
	}
	stream, err := zlib.NewReader(bufio.NewReaderSize(io.MultiReader(found.compressed...), 64<<10))
	if err != nil {
		return nil, raster.ReadFailure(err)
	}
	picture.Allocate(h.width, h.height, expand.channels, expand.sample)
	for _, p := range h.passes() {
		if err := readPass(picture, stream, p, expand); err != nil {
			return nil, err
		}
	}
	return picture, nil
}

func readChunks(picture *raster.Picture, source *io.SectionReader) (contents, error) {
	var found contents
	chunks, err := listChunks(source)
	if err != nil {
		return found, err
	}
	buffer, metadata := make([]byte, 64<<10), newMetadataReader(picture)
	for _, c := range chunks {
		if err := c.verify(source, buffer); err != nil {
			if c.isCritical() {
				return found, err
			}
			picture.Warn("the %q chunk is damaged and was ignored", c.name)
			continue
		}
		if c.name == "IDAT" {
			found.compressed = append(found.compressed, io.NewSectionReader(source, c.at, c.size))
			found.compressedSize += c.size
			continue
		}
		data, err := raster.ReadAt(source, c.at, min(c.size, largestChunk))
		if err != nil {
			return found, err
		}
		switch {
		case c.name == "IHDR":
			found.header = data
		case c.name == "PLTE":
			found.palette = data
		case c.name == "tRNS":
			found.transparency = data
		case c.isCritical():
			return found, raster.Unsupported("PNG with a %q chunk", c.name)
		default:
			metadata.read(c.name, data)
		}
	}
	return found, nil
}

func readPass(picture *raster.Picture, stream io.Reader, p pass, e *expander) error {
	count := (e.width - p.x + p.spacingX - 1) / p.spacingX
	if count == 0 {
		return nil
	}
	size := e.rowBytes(1)
	row, above := make([]byte, size+e.rowBytes(count)), make([]byte, size+e.rowBytes(count))
	for y := p.y; y < e.height; y += p.spacingY {
		// The filter's byte is read into the end of the leading pixel, which is then cleared again.
		if _, err := io.ReadFull(stream, row[size-1:]); err != nil {
			return raster.ReadFailure(err)
		}
		filter := row[size-1]
		row[size-1] = 0
		if filter >= filterCount {
			return raster.Damaged("row %d has the unknown filter %d", y, filter)
		}
		unfilter(filter, row, above, size)
		picture.Put(p.x, y, p.spacingX, e.expand(row[size:], count))
		row, above = above, row
	}
	return nil
}
