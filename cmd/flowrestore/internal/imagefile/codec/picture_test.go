package codec_test

import (
	"encoding/binary"
	"testing"

	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/cmd/flowrestore/internal/imagefile/testimage"
	"flowrestore/internal/picture/pixels"
)

func TestPixelsLandUpright(t *testing.T) {
	for code, want := range []string{"abcdef", "abcdef", "cbafed", "fedcba", "defabc", "adbecf", "daebfc", "fcebda", "cfbead", "abcdef"} {
		p := codec.Picture{Metadata: meta.Metadata{EXIF: testimage.EXIF(binary.BigEndian, code, nil)}}
		p.Allocate(3, 2, 1, pixels.U8)
		p.Put(0, 0, []byte("abc"))
		p.Put(0, 1, []byte("d"))
		p.Put(1, 1, []byte("ef"))
		width, resolution := 3, meta.Resolution{X: 300, Y: 150}
		if code >= 5 && code <= 8 {
			width, resolution = 2, meta.Resolution{X: 150, Y: 300}
		}
		if string(p.Image.Pix) != want || p.Image.Width != width || p.Metadata.Resolution != resolution {
			t.Errorf("orientation %d gives %q, %d wide, at %+v", code, p.Image.Pix, p.Image.Width, p.Metadata.Resolution)
		}
		if meta.OrientationOf(p.Metadata) != meta.Upright {
			t.Errorf("orientation %d would be applied twice", code)
		}
	}
}

func TestDamagedMetadataIsDropped(t *testing.T) {
	p := codec.Picture{Metadata: meta.Metadata{EXIF: []byte("nonsense"), ICC: []byte("nonsense")}}
	p.Allocate(1, 1, 1, pixels.U8)
	if len(p.Warnings) != 2 || p.Metadata.EXIF != nil || p.Metadata.ICC != nil {
		t.Errorf("metadata is %+v, with warnings %q", p.Metadata, p.Warnings)
	}
}
