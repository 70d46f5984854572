package meta

import (
	"fmt"
	"regexp"
	"slices"
)

// GainMap says how much brighter each part of a JPEG is on an HDR screen.
type GainMap struct {
	JPEG     []byte // a whole file, upright, whose own segments hold the map's parameters
	ISO      []byte // the photo's ISO 21496-1 segment, if it had one
	UltraHDR bool   // the photo's XMP must announce the map
}

// The packet for a photo that has none, and the description that Ultra HDR asks for.
const (
	emptyXMP = `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"></rdf:RDF></x:xmpmeta>`

	ultraHDRDescription = `<rdf:Description rdf:about="" xmlns:hdrgm="http://ns.adobe.com/hdr-gain-map/1.0/"` +
		` xmlns:Container="http://ns.google.com/photos/1.0/container/" xmlns:Item="http://ns.google.com/photos/1.0/container/item/"` +
		` hdrgm:Version="1.0"><Container:Directory><rdf:Seq>` +
		`<rdf:li rdf:parseType="Resource"><Container:Item Item:Semantic="Primary" Item:Mime="image/jpeg"/></rdf:li>` +
		`<rdf:li rdf:parseType="Resource"><Container:Item Item:Semantic="GainMap" Item:Mime="image/jpeg" Item:Length="%d"/></rdf:li>` +
		`</rdf:Seq></Container:Directory></rdf:Description>`
)

var descriptionsStart = regexp.MustCompile(`<rdf:RDF\b[^>]*[^/>]>`)

// XMPWithGainMap returns the packet for a file in which the gain map directly follows the photo.
func (m Metadata) XMPWithGainMap() []byte {
	if m.GainMap == nil || !m.GainMap.UltraHDR {
		return m.XMP
	}
	packet := m.XMP
	if !descriptionsStart.Match(packet) {
		packet = []byte(emptyXMP)
	}
	// Before the others, which may still declare the namespaces that a reader looks for.
	at := descriptionsStart.FindIndex(packet)[1]
	return slices.Concat(packet[:at], fmt.Appendf(nil, ultraHDRDescription, len(m.GainMap.JPEG)), packet[at:])
}
