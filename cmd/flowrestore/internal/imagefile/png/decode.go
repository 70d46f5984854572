package png

import (
	"io"
	"slices"

	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
	"flowrestore/internal/picture/pixels"
)

// pixelChunks are those that libvips is shown, in the order that it must have them.
var pixelChunks = []string{"IHDR", "PLTE", "tRNS", "IDAT"}

// Decode reads a file that starts with Signature.
func Decode(source *io.SectionReader) (*codec.Picture, error) {
	picture := &codec.Picture{}
	found, err := readChunks(picture, source)
	if err != nil {
		return nil, err
	}
	if found["IHDR"] == nil || found["IDAT"] == nil {
		return nil, codec.Damaged("it has no header or no pixel data")
	}
	parts := []*io.SectionReader{codec.Section([]byte(Signature))}
	for _, name := range pixelChunks {
		for _, c := range found[name] {
			parts = append(parts, c.whole(source))
		}
	}
	parts = append(parts, codec.Section(appendChunk(nil, "IEND", nil)))
	return picture, picture.Load(codec.Join(parts...), checkSize)
}

// readChunks fills in the metadata, and returns the pixelChunks by name.
func readChunks(picture *codec.Picture, source *io.SectionReader) (map[string][]chunk, error) {
	chunks, err := listChunks(source)
	if err != nil {
		return nil, err
	}
	found, buffer, metadata := map[string][]chunk{}, make([]byte, 64<<10), newMetadataReader(picture)
	for _, c := range chunks {
		switch err := c.verify(source, buffer); {
		case err != nil && c.isCritical():
			return nil, err
		case err != nil:
			picture.Warn("the %q chunk is damaged and was ignored", c.name)
		case c.name == "IDAT":
			found[c.name] = append(found[c.name], c)
		case slices.Contains(pixelChunks, c.name):
			found[c.name] = []chunk{c}
		case c.isCritical():
			return nil, codec.Unsupported("PNG with a %q chunk", c.name)
		default:
			data, err := codec.ReadAt(source, c.at, min(c.size, largestChunk))
			if err != nil {
				return nil, err
			}
			metadata.read(c.name, data)
		}
	}
	return found, nil
}

func checkSize(width, height int, present int64) error {
	if err := pixels.CheckSize("the image", width, height); err != nil {
		return err
	}
	const pixelsPerByte = 8 * codec.DeflateRatio // at one bit each
	return codec.CheckRoom(width, height, int64(width)*int64(height)/pixelsPerByte, present)
}
