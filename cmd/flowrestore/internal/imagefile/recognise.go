package imagefile

import (
	"errors"
	"io"
	"slices"
	"strings"

	"flowrestore/cmd/flowrestore/internal/imagefile/bmp"
	"flowrestore/cmd/flowrestore/internal/imagefile/codec"
	"flowrestore/cmd/flowrestore/internal/imagefile/heif"
	"flowrestore/cmd/flowrestore/internal/imagefile/jpeg"
	"flowrestore/cmd/flowrestore/internal/imagefile/png"
	"flowrestore/cmd/flowrestore/internal/imagefile/tiff"
	"flowrestore/cmd/flowrestore/internal/imagefile/webp"
)

// headSize is enough of a file's start to tell its format.
const headSize = 64

type decoder func(*io.SectionReader) (*codec.Picture, error)

// foreignFormats are those that users are likely to try, so that the refusal can name them.
var foreignFormats = []struct {
	name      string
	at        int
	signature string
}{
	{"JPEG XL", 0, "\xff\x0a"}, {"JPEG XL", 4, "JXL "}, {"JPEG 2000", 4, "jP  "},
	{"Photoshop's PSD", 0, "8BPS"}, {"GIMP's XCF", 0, "gimp xcf"}, {"OpenEXR", 0, "v/1\x01"}, {"PDF", 0, "%PDF"},
	{"Canon raw", 4, "ftypcrx"}, {"Fujifilm raw", 0, "FUJIFILM"}, {"Olympus raw", 0, "IIRO"}, {"Panasonic raw", 0, "IIU\x00"},
}

func recognise(head []byte) (Format, decoder, error) {
	has := func(at int, signature string) bool {
		return strings.HasPrefix(string(head[min(at, len(head)):]), signature)
	}
	switch {
	case has(0, png.Signature):
		return PNG, png.Decode, nil
	case has(0, jpeg.Signature):
		return JPEG, jpeg.Decode, nil
	case slices.ContainsFunc(tiff.Signatures, func(signature string) bool { return has(0, signature) }):
		return TIFF, tiff.Decode, nil
	case has(0, "RIFF") && has(8, "WEBP"):
		return WebP, webp.Decode, nil
	case has(0, "GIF8"):
		return GIF, decodeGIF, nil
	case heif.HasBrand(head, "avif", "avis"):
		return AVIF, heif.DecodeAVIF, nil
	case heif.HasBrand(head, "heic", "heix", "heim", "heis", "hevc", "mif1"):
		return HEIC, heif.DecodeHEIC, nil
	case bmp.HasSignature(head):
		return BMP, bmp.Decode, nil
	case len(head) == 0:
		return "", nil, errors.New("the file is empty")
	case has(1, "PNG"):
		return "", nil, codec.Damaged("its PNG signature was altered, perhaps by a transfer as text")
	}
	for _, foreign := range foreignFormats {
		if has(foreign.at, foreign.signature) {
			return "", nil, codec.Unsupported("%s", foreign.name)
		}
	}
	return "", nil, errors.New("it is not a PNG, JPEG, TIFF, WebP, AVIF, HEIC, GIF or BMP image")
}

func decodeGIF(source *io.SectionReader) (*codec.Picture, error) {
	picture := &codec.Picture{}
	return picture, picture.Load(source, codec.CheckClaim)
}
