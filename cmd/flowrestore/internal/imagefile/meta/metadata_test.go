package meta_test

import (
	"bytes"
	"encoding/binary"
	"image"
	"testing"

	"flowrestore/cmd/flowrestore/internal/imagefile/ifd"
	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/cmd/flowrestore/internal/imagefile/testimage"
)

const (
	table   = "curv\x00\x00\x00\x00\x00\x00\x00"
	formula = "para\x00\x00\x00\x00\x00"
	one     = "\x00\x01\x00\x00"
	zero    = "\x00\x00\x00\x00"
)

// curves says whether each tone curve is linear.
var curves = map[string]bool{
	table + "\x00":                                           true,
	table + "\x01\x01\x00":                                   true,
	table + "\x01\x02\x33":                                   false,
	table + "\x03\x00\x00\x80\x00\xff\xff":                   true,
	table + "\x03\x00\x00\x37\x00\xff\xff":                   false,
	table + "\x09\x00\x00":                                   false,
	formula + "\x00\x00\x00" + one:                           true,
	formula + "\x00\x00\x00\x00\x02\x33\x33":                 false,
	formula + "\x03\x00\x00" + one + one + zero + one + zero: true,
	formula + "\x03\x00\x00" + one:                           false,
}

func TestLinear(t *testing.T) {
	for curve, want := range curves {
		for _, space := range []string{"RGB ", "GRAY"} {
			// A profile outranks the gamma chunk.
			m := meta.Metadata{ICC: testimage.Profile(space, []byte(curve)), PNGColour: meta.PNGColour{Gamma: []byte("\x00\x01\x86\xa0")}}
			if m.Linear() != want {
				t.Errorf("%s with curve %q: Linear is not %v", space, curve, want)
			}
		}
	}
	if (meta.Metadata{}).Linear() || !(meta.Metadata{PNGColour: meta.PNGColour{CICP: []byte{1, 8, 0, 1}}}).Linear() {
		t.Error("no metadata should not be linear, and cICP's curve 8 should")
	}
}

func TestResolution(t *testing.T) {
	for _, c := range []struct{ got, want meta.Resolution }{
		{meta.NewResolution(11811, 2835, meta.Metre), meta.Resolution{X: 900, Y: 216}},
		{meta.NewResolution(2, 1, meta.NoUnit), meta.Resolution{X: 2, Y: 1, AspectOnly: true}},
		{meta.NewResolution(1, 1, meta.NoUnit), meta.Resolution{}},
		{meta.NewResolution(0, 72, meta.Inch), meta.Resolution{}},
	} {
		if got := (meta.Metadata{Resolution: c.got}).Resized(image.Pt(10, 7), image.Pt(30, 21)).Resolution; got != c.want {
			t.Errorf("%+v scaled by 3 is %+v, want %+v", c.got, got, c.want)
		}
	}
}

const packet = `<x tiff:Orientation="6" exif:PixelXDimension = '40' exif:FNumber="28/10"><tiff:XResolution>72/1</tiff:XResolution></x>`

func TestXMPIsKeptTrue(t *testing.T) {
	m := meta.Metadata{XMP: []byte(packet), Resolution: meta.Resolution{X: 144, Y: 144}}
	want := `<x tiff:Orientation="1" exif:PixelXDimension = '80' exif:FNumber="28/10"><tiff:XResolution>14400/100</tiff:XResolution></x>`
	if got := meta.Describing(m, 80, 60).XMP; string(got) != want {
		t.Errorf("XMP is %s", got)
	}
	if meta.OrientationOf(m) != 6 {
		t.Error("XMP's orientation is ignored")
	}
	if m.EXIF = testimage.EXIF(binary.BigEndian, 3, nil); meta.OrientationOf(m) != 3 {
		t.Error("EXIF's orientation does not outrank XMP's")
	}
}

func TestXMPInALegacyCodePageIsKeptTrue(t *testing.T) {
	const start = `<?xml version="1.0" encoding="ISO-8859-1"?><x><title>` + "Zo\xeb & co\x00</title><tiff:Orientation>"
	m := meta.Metadata{XMP: []byte(start + "6</tiff:Orientation></x>")}
	if got := meta.Describing(m, 1, 1).XMP; string(got) != start+"1</tiff:Orientation></x>" {
		t.Errorf("XMP is %q", got)
	}
}

func TestDescribingWidensSizesInACopy(t *testing.T) {
	m := meta.Metadata{EXIF: testimage.EXIF(binary.BigEndian, 6, nil)}
	first := meta.EXIFDirectory(meta.Describing(m, 100000, 7).EXIF)
	if width := first.Child(ifd.ExifIFD).Int(ifd.PixelXDimension, 0); width != 100000 || first.Next() != nil {
		t.Errorf("width is %d and the thumbnail's directory %v", width, first.Next())
	}
	if !bytes.Equal(m.EXIF, testimage.EXIF(binary.BigEndian, 6, nil)) {
		t.Error("the original changed")
	}
}

func TestStaleThumbnailOffsetErasesNothing(t *testing.T) {
	b := ifd.Builder{Order: binary.BigEndian, Data: testimage.EXIF(binary.BigEndian, 1, nil)}
	offset, _ := meta.EXIFDirectory(b.Data).Next().Find(ifd.ThumbnailOffset)
	b.Replace(offset, b.Longs(offset.Tag, bytes.Index(b.Data, []byte(testimage.Camera))))
	if got := meta.Describing(meta.Metadata{EXIF: b.Data}, 1, 1).EXIF; !bytes.Contains(got, []byte(testimage.Camera)) {
		t.Error("the camera's name was erased")
	}
}

func FuzzEXIF(f *testing.F) {
	f.Add(testimage.EXIF(binary.BigEndian, 6, []byte("maker's note")))
	f.Add(testimage.EXIF(binary.LittleEndian, 1, nil))
	f.Fuzz(func(t *testing.T, block []byte) {
		m := meta.Describing(meta.Metadata{EXIF: block, Resolution: meta.Resolution{X: 72.5, Y: 1e9}}, 70000, 3)
		if m.EXIF == nil {
			return
		}
		if copied := meta.ExtractEXIF(meta.EXIFDirectory(m.EXIF)); copied != nil && meta.EXIFDirectory(copied) == nil {
			t.Error("the copy cannot be read")
		}
	})
}

func FuzzProfileAndXMP(f *testing.F) {
	for curve := range curves {
		f.Add(testimage.Profile("GRAY", []byte(curve)), []byte(packet))
	}
	f.Fuzz(func(t *testing.T, profile, xmp []byte) {
		m, _ := meta.Metadata{ICC: profile, XMP: xmp}.Turned(6, image.Pt(3, 2)).Detached()
		m = meta.Describing(m, 3, 2)
		m.Linear()
		if meta.OrientationOf(m) != meta.Upright {
			t.Errorf("XMP still has an orientation: %q", m.XMP)
		}
	})
}
