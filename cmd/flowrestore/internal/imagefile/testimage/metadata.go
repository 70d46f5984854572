package testimage

import (
	"bytes"
	"encoding/binary"

	"flowrestore/cmd/flowrestore/internal/imagefile/ifd"
	"flowrestore/cmd/flowrestore/internal/imagefile/meta"
)

// Texts that EXIF puts in its block, for tests to look for.
const (
	Camera    = "Pinhole\x00"
	Thumbnail = "the unrestored thumbnail"
)

// EXIF returns a block as a camera writes it, for a photo of 4000x3000 at 300 by 150 pixels an inch.
func EXIF(order ifd.ByteOrder, orientation int, makerNote []byte) []byte {
	const latitude = 2
	b := ifd.NewBuilder(order)
	camera := []ifd.Field{
		b.Shorts(ifd.PixelXDimension, 4000), b.Shorts(ifd.PixelYDimension, 3000),
		b.Longs(ifd.InteropIFD, b.Append([]ifd.Field{{Tag: 1, Type: ifd.ASCII, Value: []byte("R98\x00")}})),
	}
	if makerNote != nil {
		camera = append(camera, ifd.Field{Tag: ifd.MakerNote, Type: ifd.Undefined, Value: makerNote})
	}
	b.AppendFirst([]ifd.Field{
		{Tag: ifd.Model, Type: ifd.ASCII, Value: []byte(Camera)},
		b.Shorts(ifd.Orientation, orientation),
		b.Ratio(ifd.XResolution, 300), b.Ratio(ifd.YResolution, 150), b.Shorts(ifd.ResolutionUnit, 2),
		b.Longs(ifd.ExifIFD, b.Append(camera)),
		b.Longs(ifd.GPSIFD, b.Append([]ifd.Field{b.Ratio(latitude, 51.5)})),
	})
	const previewSize = 2 + 2*12 + 4
	order.PutUint32(b.Data[len(b.Data)-4:], uint32(len(b.Data)))
	b.Append([]ifd.Field{b.Longs(ifd.ThumbnailOffset, len(b.Data)+previewSize), b.Longs(ifd.ThumbnailLength, len(Thumbnail))})
	return append(b.Data, Thumbnail...)
}

// Profile returns an ICC profile for a space such as "RGB " or "GRAY", with one tone curve for all channels.
func Profile(space string, curve []byte) []byte {
	profile := meta.Metadata{}.WithCICP(12, 13).ICC
	copy(profile[16:], space)
	for _, name := range []string{"rTRC", "gTRC", "bTRC"} {
		entry := profile[bytes.Index(profile, []byte(name)):]
		binary.BigEndian.PutUint32(entry[4:], uint32(len(profile)))
		binary.BigEndian.PutUint32(entry[8:], uint32(len(curve)))
		if space == "GRAY" && name == "rTRC" {
			copy(entry, "kTRC")
		}
	}
	binary.BigEndian.PutUint32(profile, uint32(len(profile)+len(curve)))
	return append(profile, curve...)
}
