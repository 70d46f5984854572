package meta

import "strings"

// Warnings for what a phone puts in a file after the photo.
const (
	DroppedVideo   = "the motion photo's video was dropped"
	DroppedGainMap = "the HDR gain map was dropped, so highlights will be shown at ordinary brightness"
	droppedDepth   = "the depth map was dropped"
)

// Detached returns the metadata without the XMP that points to such things, and a warning for each that
// is not held. It also takes out XMP's thumbnails, which would show the photo unrestored.
func (m Metadata) Detached() (Metadata, []string) {
	p := parseXMP(m.XMP)
	contents := p.remove("Container:Directory")
	p.remove("xmp:Thumbnails", "GImage:")
	var warnings []string
	for _, kind := range []struct {
		warning, listedAs string
		present           bool
		properties        []string
	}{
		{DroppedVideo, "MotionPhoto", p.find("GCamera:MotionPhoto") == "1" || p.find("GCamera:MicroVideo") == "1",
			[]string{"GCamera:MotionPhoto", "GCamera:MicroVideo"}},
		{DroppedGainMap, "GainMap", p.find("hdrgm:Version")+p.find("HDRGainMap:HDRGainMapVersion") != "",
			[]string{"hdrgm:", "HDRGainMap:"}},
		{droppedDepth, "Depth", false, nil},
	} {
		held := kind.warning == DroppedGainMap && m.GainMap != nil
		if p.remove(kind.properties...); !held && (kind.present || strings.Contains(contents, kind.listedAs)) {
			warnings = append(warnings, kind.warning)
		}
	}
	if p.remove("xmpNote:HasExtendedXMP") != "" {
		// These describe pictures and sound whose data is in the extension.
		p.remove("GDepth:", "GAudio:", "Device:")
	}
	m.XMP = p.edited()
	return m, warnings
}
