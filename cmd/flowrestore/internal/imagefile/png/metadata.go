package png

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"encoding/hex"
	"io"
	"math"
	"regexp"
	"strconv"

	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
)

const xmpKeyword = "XML:com.adobe.xmp"

type metadataReader struct {
	picture *codec.Picture
	room    int64 // bytes that may still be inflated, for all chunks together
}

func newMetadataReader(picture *codec.Picture) *metadataReader {
	return &metadataReader{picture, largestChunk}
}

func (r *metadataReader) read(name string, data []byte) {
	m := &r.picture.Metadata
	switch name {
	case "iCCP":
		_, compressed, _ := bytes.Cut(data, []byte{0, 0})
		if m.ICC = r.inflate(compressed); m.ICC == nil {
			r.picture.Warn(codec.DamagedProfile)
		}
	case "gAMA":
		m.PNGColour.Gamma = data
	case "cHRM":
		m.PNGColour.Chromaticities = data
	case "sRGB":
		m.PNGColour.SRGB = data
	case "cICP":
		m.PNGColour.CICP = data
	case "eXIf":
		m.EXIF = data
	case "pHYs":
		if len(data) == 9 && data[8] <= 1 {
			x, y := binary.BigEndian.Uint32(data), binary.BigEndian.Uint32(data[4:])
			m.Resolution = meta.NewResolution(float64(x), float64(y), float64(data[8])*meta.Metre)
		}
	case "tEXt", "zTXt", "iTXt":
		r.readText(name, data)
	case "acTL":
		r.picture.Drop("only the still image of the animation was read")
	case "gdAT":
		r.picture.Drop(meta.DroppedGainMap)
	}
}

func (r *metadataReader) readText(name string, data []byte) {
	m := &r.picture.Metadata
	keyword, rest, _ := bytes.Cut(data, []byte{0})
	keep := func(what string, block *[]byte, found []byte) {
		if len(found) == 0 {
			r.picture.Warn("the %s data in its text is damaged and was dropped", what)
		} else if *block == nil {
			*block = found
		}
	}
	switch string(keyword) {
	case xmpKeyword:
		keep("XMP", &m.XMP, r.text(name, rest))
	case "Raw profile type xmp":
		keep("XMP", &m.XMP, parseRawProfile(r.text(name, rest)))
	case "Raw profile type exif", "Raw profile type APP1":
		keep("EXIF", &m.EXIF, parseRawProfile(r.text(name, rest)))
	case "Raw profile type iptc":
		keep("IPTC", &m.IPTC, meta.IPTCIn(parseRawProfile(r.text(name, rest))))
	case "Raw profile type icc", "Raw profile type icm":
		keep("ICC", &m.ICC, parseRawProfile(r.text(name, rest)))
	}
}

// text returns the text of a chunk from what follows its keyword.
func (r *metadataReader) text(name string, rest []byte) []byte {
	switch {
	case name == "tEXt":
		return rest
	case len(rest) < 2:
		return nil
	case name == "zTXt":
		return r.inflate(rest[1:])
	}
	parts := bytes.SplitN(rest[2:], []byte{0}, 3) // language, translated keyword, text
	if len(parts) < 3 {
		return nil
	}
	if compressed := rest[0] == 1; compressed {
		return r.inflate(parts[2])
	}
	return parts[2]
}

var rawProfileHead = regexp.MustCompile(`^\s*(?:[^\n]*\n)?? *(\d+)\r?\n`)

// parseRawProfile decodes the text in which ImageMagick, GIMP and darktable store a binary
// block: a name, a length, then lines of hexadecimal. It returns nil if there are too few.
func parseRawProfile(text []byte) []byte {
	head := rawProfileHead.FindSubmatch(text)
	if head == nil {
		return nil
	}
	size, _ := strconv.Atoi(string(head[1]))
	// Decoding stops at stray bytes, which do no harm after the block.
	block, _ := hex.AppendDecode(nil, bytes.Join(bytes.Fields(text[len(head[0]):]), nil))
	if len(block) < size {
		return nil
	}
	return block[:size]
}

// inflate returns nil for data that is damaged or too large.
func (r *metadataReader) inflate(compressed []byte) []byte {
	stream, err := zlib.NewReader(bytes.NewReader(compressed))
	if err != nil {
		return nil
	}
	data, err := io.ReadAll(io.LimitReader(stream, r.room))
	if r.room -= int64(len(data)); err != nil || r.room == 0 {
		return nil
	}
	return data
}

func metadataChunks(m meta.Metadata) (chunks []byte) {
	optional := func(name string, data []byte) {
		if len(data) > 0 {
			chunks = appendChunk(chunks, name, data)
		}
	}
	optional("cICP", m.PNGColour.CICP)
	if len(m.ICC) > 0 {
		optional("iCCP", appendDeflated([]byte("ICC profile\x00\x00"), m.ICC))
	} else {
		optional("sRGB", m.PNGColour.SRGB) // A file may not have both.
	}
	optional("gAMA", m.PNGColour.Gamma)
	optional("cHRM", m.PNGColour.Chromaticities)
	optional("pHYs", physicalSize(m.Resolution))
	optional("eXIf", m.EXIF)
	if len(m.XMP) > 0 {
		optional("iTXt", append([]byte(xmpKeyword+"\x00\x00\x00\x00\x00"), m.XMP...))
	}
	return chunks
}

func physicalSize(r meta.Resolution) []byte {
	if !r.Known() {
		return nil
	}
	scale, unit := meta.Metre, byte(1)
	if r.AspectOnly {
		scale, unit = 1, 0
	}
	var data []byte
	for _, value := range []float64{r.X, r.Y} {
		data = binary.BigEndian.AppendUint32(data, uint32(min(math.Round(value*scale), math.MaxInt32)))
	}
	return append(data, unit)
}

func appendDeflated(dst, data []byte) []byte {
	buffer := bytes.NewBuffer(dst)
	stream := zlib.NewWriter(buffer)
	_, _ = stream.Write(data) // Writing to memory cannot fail.
	_ = stream.Close()
	return buffer.Bytes()
}
