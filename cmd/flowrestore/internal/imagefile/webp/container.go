// Package webp reads WebP. golang.org/x/image decodes the pixels; this package adds metadata,
// animations' first frames, and the colour conversion of lossy files.
package webp

import (
	"encoding/binary"

	"flowrestore/cmd/flowrestore/internal/imagefile/raster"
)

// riffHeaderSize covers "RIFF", the size of the rest, and "WEBP".
const riffHeaderSize = 12

// HasSignature reports whether a file that starts with head is WebP.
func HasSignature(head []byte) bool {
	return len(head) >= riffHeaderSize && string(head[:4]) == "RIFF" && string(head[8:12]) == "WEBP"
}

// chunks holds the data of the first chunk of each name.
type chunks map[string][]byte

func parseChunks(data []byte) (chunks, error) {
	found := chunks{}
	for len(data) >= 8 {
		name, size, rest := string(data[:4]), int64(binary.LittleEndian.Uint32(data[4:])), data[8:]
		if size > int64(len(rest)) {
			return nil, raster.ErrCutShort
		}
		if found[name] == nil {
			found[name] = rest[:size]
		}
		data = rest[min(size+size%2, int64(len(rest))):]
	}
	return found, nil
}

// appendChunk is the inverse of parseChunks, for one chunk.
func appendChunk(dst []byte, name string, data []byte) []byte {
	dst = binary.LittleEndian.AppendUint32(append(dst, name...), uint32(len(data)))
	return append(append(dst, data...), make([]byte, len(data)%2)...)
}
