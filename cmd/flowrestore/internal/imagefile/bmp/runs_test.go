package bmp

import (
	"reflect"
	"strings"
	"testing"
)

func TestFourBitRunsLiteralsAndSkips(t *testing.T) {
	// A run of three, three literals, end of row; a skip right and up, a run past the edge, end.
	data := "\x03\x12" + "\x00\x03\x34\x50" + "\x00\x00" + "\x00\x02\x04\x01" + "\x09\x77" + "\x00\x01"
	got := make([]string, 4)
	err := readRuns(&header{width: 6, height: 4, depth: 4}, strings.NewReader(data), func(y int, indices []byte) {
		for _, index := range indices {
			got[y] += string('0' + rune(index))
		}
	})
	if want := []string{"000000", "000077", "000000", "121345"}; err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("rows are %q, with error %v; want %q", got, err, want)
	}
}
