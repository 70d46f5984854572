package meta

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// usualPrefixes names the namespaces that are edited, for packets that give them other prefixes.
var usualPrefixes = map[string]string{
	"http://ns.adobe.com/xap/1.0/":                  "xmp",
	"http://ns.adobe.com/tiff/1.0/":                 "tiff",
	"http://ns.adobe.com/exif/1.0/":                 "exif",
	"http://ns.adobe.com/xap/1.0/sType/Dimensions#": "stDim",
	"http://ns.adobe.com/xmp/sType/Area#":           "stArea",
	"http://ns.adobe.com/xmp/note/":                 "xmpNote",
	"http://ns.adobe.com/hdr-gain-map/1.0/":         "hdrgm",
	"http://ns.google.com/photos/1.0/panorama/":     "GPano",
	"http://ns.google.com/photos/1.0/camera/":       "GCamera",
	"http://ns.google.com/photos/1.0/container/":    "Container",
	"http://ns.microsoft.com/photo/1.2/t/Region#":   "MPReg",
	"http://iptc.org/std/Iptc4xmpExt/2008-02-29/":   "Iptc4xmpExt",
}

// xmpPacket is edited as text, so that all the rest of it stays as its author wrote it.
type xmpPacket struct {
	text       []byte
	structures []*structure // in the order of the text
	edits      []edit
}

// structure is an element with its properties, which XMP writes as attributes or as child elements.
type structure struct {
	parent     *structure
	name       string              // without its prefix
	properties map[string]property // by usual prefix and name: "tiff:Orientation"
}

type property struct{ whole, value span }

type span struct{ start, end int }

type edit struct {
	span
	text string
}

var attribute = regexp.MustCompile(`\s+([^\s=]+)\s*=\s*("[^"]*"|'[^']*')`)

// parseXMP finds the properties, up to the first fault in the XML.
func parseXMP(text []byte) *xmpPacket {
	p, prefixes := &xmpPacket{text: text}, map[string]string{}
	usual := func(prefix, name string) string { return cmp.Or(prefixes[prefix], prefix) + ":" + name }
	// The decoder would stop at a caption in a legacy code page, or at a stray control character.
	plain := bytes.Clone(text)
	for i, letter := range plain {
		if letter < ' ' || letter > '~' {
			plain[i] = ' '
		}
	}
	decoder := xml.NewDecoder(bytes.NewReader(plain))
	decoder.Strict, decoder.CharsetReader = false, func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	current := &structure{properties: map[string]property{}}
	var opened []span // the start tags of current and its parents
	for {
		start := int(decoder.InputOffset())
		token, err := decoder.RawToken()
		end := int(decoder.InputOffset())
		if err != nil {
			return p
		}
		switch token := token.(type) {
		case xml.StartElement:
			for _, a := range token.Attr {
				if a.Name.Space == "xmlns" {
					prefixes[a.Name.Local] = usualPrefixes[a.Value]
				}
			}
			current, opened = &structure{current, token.Name.Local, map[string]property{}}, append(opened, span{start, end})
			p.structures = append(p.structures, current)
			for _, at := range attribute.FindAllSubmatchIndex(text[start:end], -1) {
				prefix, name, _ := strings.Cut(string(text[start+at[2]:start+at[3]]), ":")
				current.properties[usual(prefix, name)] = property{span{start + at[0], start + at[1]}, span{start + at[4] + 1, start + at[5] - 1}}
			}
		case xml.EndElement:
			if len(opened) == 0 {
				return p
			}
			tag := opened[len(opened)-1]
			current, opened = current.parent, opened[:len(opened)-1]
			current.properties[usual(token.Name.Space, token.Name.Local)] = property{span{tag.start, end}, span{tag.end, start}}
		}
	}
}

// get returns a property's value, or "".
func (p *xmpPacket) get(s *structure, name string) string {
	value := s.properties[name].value
	return strings.TrimSpace(string(p.text[value.start:value.end]))
}

// find returns the first value of a property, wherever it is.
func (p *xmpPacket) find(name string) string {
	for _, s := range p.structures {
		if value := p.get(s, name); value != "" {
			return value
		}
	}
	return ""
}

// set changes a property if it has a value.
func (p *xmpPacket) set(s *structure, name string, value any) {
	if old := s.properties[name].value; old.end > old.start {
		p.edits = append(p.edits, edit{old, fmt.Sprint(value)})
	}
}

// remove takes out every property whose name starts so, and returns their text.
func (p *xmpPacket) remove(starts ...string) (removed string) {
	for _, s := range p.structures {
		for name, found := range s.properties {
			if slices.ContainsFunc(starts, func(start string) bool { return strings.HasPrefix(name, start) }) {
				p.edits = append(p.edits, edit{found.whole, ""})
				removed += string(p.text[found.whole.start:found.whole.end])
			}
		}
	}
	return removed
}

// edited returns the text with the changes made.
func (p *xmpPacket) edited() []byte {
	slices.SortStableFunc(p.edits, func(a, b edit) int { return cmp.Compare(a.start, b.start) })
	var text []byte
	done := 0
	for _, e := range p.edits {
		if e.start >= done { // Else it lies within something that has gone.
			text, done = append(append(text, p.text[done:e.start]...), e.text...), e.end
		}
	}
	return append(text, p.text[done:]...)
}

func xmpOrientation(text []byte) int64 {
	code, _ := strconv.ParseInt(parseXMP(text).find("tiff:Orientation"), 10, 64)
	return code
}

// updateXMP corrects the EXIF fields that XMP repeats.
func updateXMP(text []byte, width, height int, resolution Resolution) []byte {
	values := map[string]any{
		"tiff:Orientation": Upright,
		"tiff:ImageWidth":  width, "exif:PixelXDimension": width,
		"tiff:ImageLength": height, "exif:PixelYDimension": height,
	}
	if resolution.Known() {
		values["tiff:XResolution"] = fmt.Sprintf("%.0f/100", math.Round(100*resolution.X))
		values["tiff:YResolution"] = fmt.Sprintf("%.0f/100", math.Round(100*resolution.Y))
		values["tiff:ResolutionUnit"] = resolution.tiffUnit()
	}
	p := parseXMP(text)
	for _, s := range p.structures {
		for name, value := range values {
			p.set(s, name, value)
		}
	}
	return p.edited()
}
