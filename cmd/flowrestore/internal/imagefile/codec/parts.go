package codec

import (
	"bytes"
	"io"
	"slices"
)

// Section returns data as the decoders take it.
func Section(data []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
}

// Join returns the parts end to end, without reading them. It shows a decoder an edited file.
func Join(parts ...*io.SectionReader) *io.SectionReader {
	j, size := joined{parts: parts}, int64(0)
	for _, part := range parts {
		size += part.Size()
		j.ends = append(j.ends, size)
	}
	return io.NewSectionReader(j, 0, size)
}

type joined struct {
	parts []*io.SectionReader
	ends  []int64
}

func (j joined) ReadAt(data []byte, at int64) (count int, err error) {
	for i, _ := slices.BinarySearch(j.ends, at+1); count < len(data); i++ {
		if i == len(j.parts) {
			return count, io.EOF
		}
		left := j.ends[i] - at - int64(count)
		wanted := data[count:][:min(left, int64(len(data)-count))]
		n, err := j.parts[i].ReadAt(wanted, j.parts[i].Size()-left)
		if count += n; n < len(wanted) {
			return count, err
		}
	}
	return count, nil
}

// WriteAll writes the parts end to end.
func WriteAll(w io.Writer, parts ...[]byte) error {
	for _, part := range parts {
		if _, err := w.Write(part); err != nil {
			return err
		}
	}
	return nil
}
