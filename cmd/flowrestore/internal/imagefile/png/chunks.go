// Package png reads and writes PNG. libvips does the pixels. The other chunks are read and written
// here, since it drops those of colour and those after the pixels, and rebuilds EXIF.
package png

import (
	"encoding/binary"
	"hash/crc32"
	"io"

	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
)

// Signature starts every PNG file.
const Signature = "\x89PNG\r\n\x1a\n"

// largestChunk bounds what is held in memory of any chunk but the pixels, compressed or not.
const largestChunk = 64 << 20

// A chunk is its data's length, its name, the data, and a checksum of name and data.
type chunk struct {
	name     string
	at, size int64 // of the data
}

// listChunks returns the chunks before IEND. Metadata may follow the pixels, yet the orientation
// is needed before them.
func listChunks(source *io.SectionReader) ([]chunk, error) {
	var chunks []chunk
	for at := int64(len(Signature)); at != source.Size(); {
		head, err := codec.ReadAt(source, at, 8)
		if err != nil {
			return nil, err
		}
		next := chunk{string(head[4:]), at + 8, int64(binary.BigEndian.Uint32(head))}
		if next.name == "IEND" {
			break
		}
		if at = next.at + next.size + 4; at > source.Size() {
			return nil, codec.ErrCutShort
		}
		chunks = append(chunks, next)
	}
	return chunks, nil
}

// isCritical reports whether the pixels cannot be understood without the chunk.
func (c chunk) isCritical() bool { return c.name[0]&0x20 == 0 }

// verify compares the chunk with its checksum, using buffer to read it.
func (c chunk) verify(source *io.SectionReader, buffer []byte) error {
	sum := crc32.NewIEEE()
	if _, err := io.CopyBuffer(sum, io.NewSectionReader(source, c.at-4, c.size+4), buffer); err != nil {
		return codec.ReadFailure(err)
	}
	stored, err := codec.ReadAt(source, c.at+c.size, 4)
	if err == nil && binary.BigEndian.Uint32(stored) != sum.Sum32() {
		return codec.Damaged("its %q chunk fails its checksum", c.name)
	}
	return err
}

// whole returns the chunk as it lies in the file.
func (c chunk) whole(source *io.SectionReader) *io.SectionReader {
	return io.NewSectionReader(source, c.at-8, c.size+12)
}

func appendChunk(dst []byte, name string, data []byte) []byte {
	dst = append(append(binary.BigEndian.AppendUint32(dst, uint32(len(data))), name...), data...)
	return binary.BigEndian.AppendUint32(dst, crc32.ChecksumIEEE(dst[len(dst)-len(data)-len(name):]))
}
