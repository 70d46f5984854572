package tiff

import (
	"encoding/binary"
	"strings"
	"testing"

	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
	"flowrestore/cmd/flowrestore/internal/imagefile/ifd"
	_ "flowrestore/cmd/flowrestore/internal/imagefile/testimage"
)

// decodeRow decodes an 8-bit grey file of one row of two pixels, with some fields changed.
func decodeRow(row string, changes map[ifd.Tag][]int) (*codec.Picture, error) {
	b := ifd.NewBuilder(binary.BigEndian)
	var fields []ifd.Field
	for tag, value := range map[ifd.Tag]int{
		ifd.ImageWidth: 2, ifd.ImageLength: 1, ifd.BitsPerSample: 8, ifd.Photometric: blackIsZero, ifd.StripOffsets: b.AppendData([]byte(row)),
	} {
		if changes[tag] == nil {
			fields = append(fields, b.Shorts(tag, value))
		}
	}
	for tag, values := range changes {
		fields = append(fields, b.Shorts(tag, values...))
	}
	b.AppendFirst(fields)
	return Decode(codec.Section(b.Data))
}

func TestOrientationField(t *testing.T) {
	got, err := decodeRow("ab", map[ifd.Tag][]int{ifd.Orientation: {8}})
	if err != nil || got.Image.Width != 1 || string(got.Image.Pix) != "ba" {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestAlphaAmongOtherChannels(t *testing.T) {
	got, err := decodeRow("a.Ab.B", map[ifd.Tag][]int{ifd.SamplesPerPixel: {3}, ifd.ExtraSamples: {notAlpha, straightAlpha}})
	if err != nil || string(got.Image.Pix) != "aAbB" || len(got.Warnings) != 1 {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestRawFileIsNotMistakenForItsPreview(t *testing.T) {
	if _, err := decodeRow("ab", map[ifd.Tag][]int{ifd.DNGVersion: {1}}); err == nil || !strings.Contains(err.Error(), "camera raw") {
		t.Errorf("error is %v", err)
	}
}

func TestAChainOfPagesThatLoopsOrBreaks(t *testing.T) {
	b := ifd.NewBuilder(binary.BigEndian)
	b.AppendFirst([]ifd.Field{
		b.Shorts(ifd.ImageWidth, 2), b.Shorts(ifd.ImageLength, 1), b.Shorts(ifd.BitsPerSample, 8), b.Shorts(ifd.StripOffsets, b.AppendData([]byte("ab"))),
	})
	for next, dropped := range map[string]int{string(b.Data[4:8]): 0, "\x00\x00\x40\x00": 1} {
		copy(b.Data[len(b.Data)-4:], next)
		if got, err := Decode(codec.Section(b.Data)); err != nil || got.More || len(got.Dropped) != dropped {
			t.Errorf("got %+v, %v", got, err)
		}
	}
}

func TestLayersAreWarnedOf(t *testing.T) {
	if got, err := decodeRow("ab", map[ifd.Tag][]int{ifd.PhotoshopLayers: {1}}); err != nil || len(got.Dropped) != 1 {
		t.Errorf("got %+v, %v", got, err)
	}
}
