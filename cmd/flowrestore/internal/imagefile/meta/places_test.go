package meta_test

import (
	"encoding/binary"
	"image"
	"slices"
	"testing"

	"flowrestore/cmd/flowrestore/internal/imagefile/ifd"
	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
)

// Each row is a packet for stored pixels of 400x200: as it is, turned clockwise, and enlarged twice.
var places = [][3]string{{
	`<r:AppliedToDimensions stDim:w="400" stDim:h="200"/><r:Area stArea:x="0.25" stArea:y="0.1" stArea:w="0.2" stArea:h="0.05"/>`,
	`<r:AppliedToDimensions stDim:w="200" stDim:h="400"/><r:Area stArea:x="0.9" stArea:y="0.25" stArea:w="0.05" stArea:h="0.2"/>`,
	`<r:AppliedToDimensions stDim:w="800" stDim:h="400"/><r:Area stArea:x="0.25" stArea:y="0.1" stArea:w="0.2" stArea:h="0.05"/>`,
}, { // Elements, another prefix, and pixels.
	`<x xmlns:a="http://ns.adobe.com/xmp/sType/Area#"><a:unit>pixel</a:unit><a:x>100</a:x><a:y>20</a:y></x>`,
	`<x xmlns:a="http://ns.adobe.com/xmp/sType/Area#"><a:unit>pixel</a:unit><a:x>180</a:x><a:y>100</a:y></x>`,
	`<x xmlns:a="http://ns.adobe.com/xmp/sType/Area#"><a:unit>pixel</a:unit><a:x>200</a:x><a:y>40</a:y></x>`,
}, {
	`<x MPReg:Rectangle="0.1, 0.2, 0.3, 0.4"/><page stDim:w="8" stDim:h="5"/>`,
	`<x MPReg:Rectangle="0.4, 0.1, 0.4, 0.3"/><page stDim:w="8" stDim:h="5"/>`,
	`<x MPReg:Rectangle="0.1, 0.2, 0.3, 0.4"/><page stDim:w="8" stDim:h="5"/>`,
}, {
	`<x Iptc4xmpExt:rbUnit="pixel" Iptc4xmpExt:rbX="10" Iptc4xmpExt:rbY="20" Iptc4xmpExt:rbW="30" Iptc4xmpExt:rbH="40"/>`,
	`<x Iptc4xmpExt:rbUnit="pixel" Iptc4xmpExt:rbX="140" Iptc4xmpExt:rbY="10" Iptc4xmpExt:rbW="40" Iptc4xmpExt:rbH="30"/>`,
	`<x Iptc4xmpExt:rbUnit="pixel" Iptc4xmpExt:rbX="20" Iptc4xmpExt:rbY="40" Iptc4xmpExt:rbW="60" Iptc4xmpExt:rbH="80"/>`,
}, {
	`<x Iptc4xmpExt:rbUnit="relative" Iptc4xmpExt:rbX="0.5" Iptc4xmpExt:rbY="0.25" Iptc4xmpExt:rbRx="0.1"/>`,
	`<x Iptc4xmpExt:rbUnit="relative" Iptc4xmpExt:rbX="0.75" Iptc4xmpExt:rbY="0.5" Iptc4xmpExt:rbRx="0.2"/>`,
	`<x Iptc4xmpExt:rbUnit="relative" Iptc4xmpExt:rbX="0.5" Iptc4xmpExt:rbY="0.25" Iptc4xmpExt:rbRx="0.1"/>`,
}, {
	panorama("400", "200", "1000", "500", "30", "100"),
	panorama("200", "400", "500", "1000", "200", "30"),
	panorama("800", "400", "2000", "1000", "60", "200"),
}}

func panorama(width, height, fullWidth, fullHeight, left, top string) string {
	return `<x GPano:CroppedAreaImageWidthPixels="` + width + `" GPano:CroppedAreaImageHeightPixels="` + height +
		`" GPano:FullPanoWidthPixels="` + fullWidth + `" GPano:FullPanoHeightPixels="` + fullHeight +
		`" GPano:CroppedAreaLeftPixels="` + left + `" GPano:CroppedAreaTopPixels="` + top + `"/>`
}

func TestPlacesFollowThePixels(t *testing.T) {
	for _, row := range places {
		m := meta.Metadata{XMP: []byte(row[0])}
		if got := m.Turned(6, image.Pt(200, 400)).XMP; string(got) != row[1] {
			t.Errorf("turned:\n got %s\nwant %s", got, row[1])
		}
		if got := m.Resized(image.Pt(400, 200), image.Pt(800, 400)).XMP; string(got) != row[2] {
			t.Errorf("enlarged:\n got %s\nwant %s", got, row[2])
		}
	}
}

func TestPlacesMadeForTheUprightPhotoStay(t *testing.T) {
	for _, upright := range []string{places[0][1], places[len(places)-1][1]} {
		if got := (meta.Metadata{XMP: []byte(upright)}).Turned(6, image.Pt(200, 400)).XMP; string(got) != upright {
			t.Errorf("%s became %s", upright, got)
		}
	}
}

func TestSubjectAreaFollowsThePixels(t *testing.T) {
	b := ifd.NewBuilder(binary.BigEndian)
	b.AppendFirst([]ifd.Field{b.Longs(ifd.ExifIFD, b.Append([]ifd.Field{b.Shorts(ifd.SubjectArea, 100, 20, 30, 10)}))})
	m := meta.Metadata{EXIF: b.Data}.Turned(6, image.Pt(200, 400)).Resized(image.Pt(200, 400), image.Pt(400, 800))
	if got := meta.EXIFDirectory(m.EXIF).Child(ifd.ExifIFD).Ints(ifd.SubjectArea); !slices.Equal(got, []int64{360, 200, 20, 60}) {
		t.Errorf("the area is %v", got)
	}
}

func TestTagsForDroppedAttachmentsGo(t *testing.T) {
	const directory = `<Container:Directory><li Item:Semantic="GainMap"/><li Item:Semantic="MotionPhoto"/></Container:Directory>`
	for _, c := range []struct {
		attributes, elements string
		warnings             []string
	}{
		{` GCamera:MicroVideo="1" GCamera:MicroVideoOffset="99"`, "", []string{meta.DroppedVideo}},
		{` hdrgm:Version="1.0"`, "", []string{meta.DroppedGainMap}},
		{"", directory + `<GCamera:MotionPhoto>1</GCamera:MotionPhoto>`, []string{meta.DroppedVideo, meta.DroppedGainMap}},
		{` GCamera:MotionPhoto="0" xmpNote:HasExtendedXMP="AB" GDepth:Near="2"`, "", nil},
	} {
		m, warnings := meta.Metadata{XMP: []byte(`<x` + c.attributes + ` xmp:Rating="5">` + c.elements + `<dc:title>Zoë</dc:title></x>`)}.Detached()
		if string(m.XMP) != `<x xmp:Rating="5"><dc:title>Zoë</dc:title></x>` || !slices.Equal(warnings, c.warnings) {
			t.Errorf("%+v left %s, with warnings %q", c, m.XMP, warnings)
		}
	}
}
