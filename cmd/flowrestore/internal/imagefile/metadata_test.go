package imagefile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"image"
	"reflect"
	"slices"
	"testing"

	"flowrestore/cmd/flowrestore/internal/imagefile/ifd"
	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
	"flowrestore/cmd/flowrestore/internal/imagefile/testimage"
	"flowrestore/internal/picture/pixels"
)

func fullMetadata(order ifd.ByteOrder) Metadata {
	return Metadata{
		ICC:        append(Metadata{}.WithCICP(12, 13).ICC, make([]byte, 150000)...), // three JPEG segments
		EXIF:       testimage.EXIF(order, 1, []byte("maker's note")),
		XMP:        []byte(`<x dc:creator="Zoë"/>`),
		Resolution: meta.Resolution{X: 300, Y: 150},
	}
}

func TestMetadataCarriesOverBetweenAllFormats(t *testing.T) {
	for _, order := range []ifd.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		for _, from := range writable {
			for _, to := range writable {
				t.Run(fmt.Sprint(order, from, to), func(t *testing.T) {
					want := fullMetadata(order)
					input, _ := roundTrip(t, testimage.Photo(6, 4, 3, pixels.U16), want, from)
					upscaled := testimage.Photo(12, 8, 3, pixels.U8)
					output, warnings := roundTrip(t, upscaled, input.Metadata.Resized(image.Pt(6, 4), image.Pt(12, 8)), to)
					wantWarnings(t, append(warnings, output.Warnings...))
					got := output.Metadata
					checkEXIF(t, got.EXIF, 12, 8, meta.Resolution{X: 600, Y: 300})
					want.EXIF, want.Resolution = got.EXIF, meta.Resolution{X: 600, Y: 300}
					if !reflect.DeepEqual(got, want) {
						t.Errorf("got %d bytes of profile, XMP %q and %+v", len(got.ICC), got.XMP, got.Resolution)
					}
				})
			}
		}
	}
}

func checkEXIF(t *testing.T, block []byte, width, height int64, resolution meta.Resolution) {
	t.Helper()
	first := meta.EXIFDirectory(block)
	if first == nil {
		t.Fatal("no EXIF")
	}
	camera := first.Child(ifd.ExifIFD)
	got := []any{
		string(first.Bytes(ifd.Model)), first.Int(ifd.Orientation, 0), meta.ResolutionIn(first), first.Child(ifd.GPSIFD).Ratio(2),
		camera.Int(ifd.PixelXDimension, 0), camera.Int(ifd.PixelYDimension, 0), string(camera.Child(ifd.InteropIFD).Bytes(1)),
		bytes.Contains(block, []byte(testimage.Thumbnail)),
	}
	if want := []any{testimage.Camera, int64(1), resolution, 51.5, width, height, "R98\x00", false}; !reflect.DeepEqual(got, want) {
		t.Errorf("EXIF says %v, want %v", got, want)
	}
}

func TestIPTC(t *testing.T) {
	m, image := Metadata{IPTC: []byte("\x1c\x02\x78\x00\x02Hi")}, testimage.Photo(2, 2, 1, pixels.U8)
	for _, format := range []Format{JPEG, TIFF} {
		if file, _ := roundTrip(t, image, m, format); !bytes.Equal(file.Metadata.IPTC, m.IPTC) {
			t.Errorf("%s: IPTC is %q", format, file.Metadata.IPTC)
		}
	}
	for _, format := range []Format{PNG, WebP, AVIF} {
		_, warnings := encoded(t, image, m, format)
		wantWarnings(t, warnings, "IPTC")
	}
}

func TestPNGColourChunks(t *testing.T) {
	m, image := Metadata{PNGColour: meta.PNGColour{Gamma: binary.BigEndian.AppendUint32(nil, 1e5)}}, testimage.Photo(2, 2, 3, pixels.U8)
	if file, _ := roundTrip(t, image, m, PNG); !file.Metadata.Linear() {
		t.Error("the gamma was lost")
	}
	_, warnings := encoded(t, image, m, TIFF)
	wantWarnings(t, warnings, "gamma")
	m.PNGColour.Gamma = binary.BigEndian.AppendUint32(nil, 45455)
	_, warnings = encoded(t, image, m, JPEG)
	wantWarnings(t, warnings)
}

func TestGreyProfileSuitsOnlyGrey(t *testing.T) {
	m := Metadata{ICC: testimage.Profile("GRAY", nil)}
	for _, format := range []Format{PNG, JPEG, TIFF} {
		file, warnings := roundTrip(t, testimage.Photo(2, 2, 3, pixels.U8), m, format)
		wantWarnings(t, warnings, "for grey images")
		grey, _ := roundTrip(t, testimage.Photo(2, 2, 1, pixels.U8), m, format)
		if file.Metadata.ICC != nil || grey.Metadata.ICC == nil {
			t.Errorf("%s: the profile is on the wrong image", format)
		}
	}
}

func TestMetadataTooLargeForJPEG(t *testing.T) {
	m := Metadata{EXIF: testimage.EXIF(binary.LittleEndian, 1, make([]byte, 70000)), XMP: make([]byte, 70000)}
	file, warnings := roundTrip(t, testimage.Photo(3, 2, 3, pixels.U8), m, JPEG)
	wantWarnings(t, warnings, "maker's", "XMP")
	checkEXIF(t, file.Metadata.EXIF, 3, 2, meta.Resolution{X: 300, Y: 150})
}

// withFields returns an EXIF block whose first directory is at its start, as cameras write it.
func withFields(order ifd.ByteOrder, tag ifd.Tag, child []ifd.Field) []byte {
	b := ifd.NewBuilder(order)
	b.AppendFirst([]ifd.Field{{Tag: ifd.Make, Type: ifd.ASCII, Value: []byte("Pin\x00")}, b.Longs(tag, 0)})
	pointer, _ := meta.EXIFDirectory(b.Data).Find(tag)
	b.Replace(pointer, b.Longs(tag, b.Append(child)))
	return b.Data
}

func TestEXIFIsCarriedOverWhole(t *testing.T) {
	note, photo := bytes.Repeat([]byte("a long note "), 12000), testimage.Photo(3, 2, 3, pixels.U8)
	empty := ifd.NewBuilder(binary.BigEndian)
	empty.AppendFirst(nil)
	for _, format := range writable {
		carried := func(block []byte) *ifd.Directory {
			file, warnings := roundTrip(t, photo, Metadata{EXIF: block}, format)
			wantWarnings(t, append(warnings, file.Warnings...))
			return meta.EXIFDirectory(file.Metadata.EXIF)
		}
		long := carried(withFields(binary.BigEndian, ifd.ExifIFD, []ifd.Field{{Tag: ifd.MakerNote, Type: ifd.Undefined, Value: note}}))
		if long == nil || !bytes.Equal(long.Child(ifd.ExifIFD).Bytes(ifd.MakerNote), note) {
			t.Errorf("%s: a note of three JPEG segments was lost", format)
		}
		if first := carried(withFields(binary.BigEndian, ifd.GPSIFD, nil)); first == nil || !first.Has(ifd.Make) || first.Child(ifd.GPSIFD) == nil {
			t.Errorf("%s: EXIF with an empty GPS directory became %+v", format, first)
		}
		if carried(empty.Data) == nil && format != TIFF { // A TIFF has no block apart from its own fields.
			t.Errorf("%s: an empty block was lost", format)
		}
	}
}

func TestResolutionThatSomeoneChoseOutranksADefault(t *testing.T) {
	for _, c := range []struct{ header, exif, want float64 }{{72, 300, 300}, {96, 300, 300}, {300, 72, 300}, {72, 72, 72}} {
		for format, mark := range map[Format]string{JPEG: "JFIF", PNG: "pHYs"} {
			photo, dpi := testimage.Photo(3, 2, 3, pixels.U8), func(v float64) meta.Resolution { return meta.Resolution{X: v, Y: v} }
			data, _ := encoded(t, photo, Metadata{EXIF: Metadata{Resolution: dpi(c.exif)}.EXIFWithResolution(), Resolution: dpi(c.exif)}, format)
			other, _ := encoded(t, photo, Metadata{Resolution: dpi(c.header)}, format)
			size := map[Format]int{JPEG: 14, PNG: 17}[format] // from the mark to the end of its segment or chunk
			copy(data[bytes.Index(data, []byte(mark)):][:size], other[bytes.Index(other, []byte(mark)):])
			if got := decoded(t, data).Metadata.Resolution; got != dpi(c.want) {
				t.Errorf("%s with %+v has %+v", format, c, got)
			}
		}
	}
}

func TestResolutionWithoutEXIF(t *testing.T) {
	for _, format := range writable {
		for _, want := range []meta.Resolution{{}, {X: 300, Y: 150}} {
			if file, _ := roundTrip(t, testimage.Photo(3, 2, 3, pixels.U8), Metadata{Resolution: want}, format); file.Metadata.Resolution != want {
				t.Errorf("%s: %+v became %+v", format, want, file.Metadata.Resolution)
			}
		}
	}
}

func TestAMakersNoteKeepsItsByteOrderAndPlaceThroughTIFF(t *testing.T) {
	for _, order := range []ifd.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		for _, sample := range []pixels.Sample{pixels.U8, pixels.U16, pixels.F32} {
			m, photo, note := fullMetadata(order), testimage.Photo(7, 5, 4, sample), []byte("maker's note")
			file, _ := roundTrip(t, photo, m, TIFF)
			testimage.Compare(t, file.Image, photo, 0)
			if got := file.Metadata.EXIF; got[0] != m.EXIF[0] || bytes.Index(got, note) != bytes.Index(m.EXIF, note) {
				t.Errorf("%v: the block starts with %q, and has the note at %d", order, got[:2], bytes.Index(got, note))
			}
		}
	}
}

func TestPreviewsAreErased(t *testing.T) {
	preview := samples(t, "foreign")["sampled-2x2.jpg"]
	blank := make([]byte, len(preview))
	for name, c := range map[string][2][]byte{
		"whole":            {slices.Concat(preview, []byte("lens"), preview, []byte("flash")), slices.Concat(blank, []byte("lens"), blank, []byte("flash"))},
		"with a bad start": {slices.Concat([]byte("lens\x02"), preview[1:]), slices.Concat([]byte("lens"), blank)},
		"cut short":        {preview[:len(preview)-9], blank[9:]},
		"only a signature": {[]byte("lens\xff\xd8\xff\xdb\x00\x04 and flash"), []byte("lens\xff\xd8\xff\xdb\x00\x04 and flash")},
	} {
		m := Metadata{EXIF: testimage.EXIF(binary.BigEndian, 1, c[0]), XMP: []byte(`<x><xmp:Thumbnails>/9j/</xmp:Thumbnails></x>`)}
		file, _ := roundTrip(t, testimage.Photo(3, 2, 3, pixels.U8), m, JPEG)
		checkEXIF(t, file.Metadata.EXIF, 3, 2, meta.Resolution{X: 300, Y: 150})
		if note := meta.EXIFDirectory(file.Metadata.EXIF).Child(ifd.ExifIFD).Bytes(ifd.MakerNote); !bytes.Equal(note, c[1]) || string(file.Metadata.XMP) != "<x></x>" {
			t.Errorf("%s: the note is %q, and XMP is %s", name, note, file.Metadata.XMP)
		}
	}
}

func TestHDRKeepsItsCodesAndDepth(t *testing.T) {
	photo, pq := testimage.Photo(40, 24, 3, pixels.U16), meta.PNGColour{CICP: []byte{9, 16, 0, 1}}
	for _, want := range []Metadata{{PNGColour: pq, Depth: 10}, {PNGColour: pq, Depth: 12}, {PNGColour: pq, Depth: 10, Lossless: true}} {
		file, warnings := roundTrip(t, photo, want, AVIF)
		if wantWarnings(t, warnings); !reflect.DeepEqual(file.Metadata, want) {
			t.Errorf("%+v became %+v", want, file.Metadata)
		}
		testimage.Compare(t, file.Image, photo, map[bool]float64{true: 0.3, false: 6}[want.Lossless])
	}
	for channels := 1; channels <= 4; channels++ {
		m := fullMetadata(binary.BigEndian)
		m.ICC, m.PNGColour = nil, pq
		file, warnings := roundTrip(t, testimage.Photo(9, 9, channels, pixels.U16), m, AVIF)
		wantWarnings(t, warnings, "rounded to 10")
		if checkEXIF(t, file.Metadata.EXIF, 9, 9, m.Resolution); !file.Metadata.PNGColour.IsHDR() {
			t.Errorf("%d channels lost their codes", channels)
		}
	}
	_, warnings := encoded(t, photo, Metadata{PNGColour: pq}, TIFF)
	wantWarnings(t, warnings, "HDR, so it will look flat and grey; write PNG or AVIF")
}

func TestAnAVIFsGainMapIsWarnedOf(t *testing.T) {
	data, _ := encoded(t, testimage.Photo(8, 8, 3, pixels.U8), Metadata{XMP: []byte("<x/>")}, AVIF)
	wantWarnings(t, decoded(t, bytes.Replace(data, []byte("mime"), []byte("tmap"), 1)).Dropped, "gain map")
}
