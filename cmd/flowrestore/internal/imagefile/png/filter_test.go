package png

import (
	"bytes"
	"math/rand/v2"
	"testing"
)

func TestEveryFilterIsUndone(t *testing.T) {
	const size = 3
	row, above, random := make([]byte, 3000), make([]byte, 3000), rand.NewChaCha8([32]byte{})
	_, _ = random.Read(row[size:])
	_, _ = random.Read(above[size:])
	for filter := byte(filterLeft); filter < filterCount; filter++ {
		got := make([]byte, len(row))
		applyFilter(got[size:], filter, row, above, size)
		if unfilter(filter, got, above, size); !bytes.Equal(got, row) {
			t.Errorf("filter %d is not undone", filter)
		}
	}
}
