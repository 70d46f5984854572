package webp

import (
	"bytes"
	"encoding/binary"
	"image"
	"runtime"

	"golang.org/x/image/vp8"
	"golang.org/x/image/webp"

	"flowrestore/cmd/flowrestore/internal/imagefile/raster"
	"flowrestore/internal/picture/pixels"
)

// largestPartition is the most coefficient data that the vp8 package takes in one piece.
const largestPartition = 1 << 24

func decodeLossy(picture *raster.Picture, frame, alpha []byte) error {
	width, height, err := lossySize(frame)
	if err != nil {
		return err
	}
	decoded, err := webp.Decode(bytes.NewReader(stillFile(width, height, frame, alpha)))
	if err != nil && len(frame) >= largestPartition {
		return raster.Unsupported("lossy WebP of more than 16 MB")
	} else if err != nil {
		return raster.ReadFailure(err)
	}
	planes, channels := &image.NYCbCrA{}, 4
	if opaque, ok := decoded.(*image.YCbCr); ok {
		planes.YCbCr, channels = *opaque, 3
	} else {
		planes = decoded.(*image.NYCbCrA)
		// Decoding the alpha left four bytes a pixel of garbage, which the image can then reuse.
		runtime.GC()
	}
	picture.Allocate(width, height, channels, pixels.U8)
	putPlanes(picture, planes)
	return nil
}

func lossySize(frame []byte) (width, height int, err error) {
	decoder := vp8.NewDecoder()
	decoder.Init(bytes.NewReader(frame), len(frame))
	header, err := decoder.DecodeFrameHeader()
	if err != nil {
		return 0, 0, raster.ReadFailure(err)
	}
	width, height = header.Width, header.Height
	if err := pixels.CheckSize("the image", width, height); err != nil {
		return 0, 0, err
	}
	// Naming a macroblock's prediction modes takes more than a bit.
	macroblocks := int64(width/16) * int64(height/16)
	return width, height, raster.CheckRoom(width, height, macroblocks/8, int64(len(frame)))
}

// stillFile wraps a frame as the plainest file that holds it, the one form that webp.Decode
// reads both for a still image and for a frame of an animation.
func stillFile(width, height int, frame, alpha []byte) []byte {
	file := append(make([]byte, 0, len(frame)+len(alpha)+64), "RIFF....WEBP"...)
	if alpha != nil {
		extended := []byte{alphaFlag, 0, 0, 0}
		for _, size := range []int{width - 1, height - 1} {
			extended = append(extended, byte(size), byte(size>>8), 0)
		}
		file = appendChunk(appendChunk(file, "VP8X", extended), "ALPH", alpha)
	}
	file = appendChunk(file, "VP8 ", frame)
	binary.LittleEndian.PutUint32(file[4:], uint32(len(file)-8))
	return file
}

func putPlanes(picture *raster.Picture, planes *image.NYCbCrA) {
	width, height, channels := planes.Rect.Dx(), planes.Rect.Dy(), picture.Image.Channels
	blue := raster.Plane{Pix: planes.Cb, Stride: planes.CStride, Width: (width + 1) / 2, Height: (height + 1) / 2}
	red := blue
	red.Pix = planes.Cr
	cb, cr, row := make([]byte, width+1), make([]byte, width+1), make([]byte, width*channels)
	for y := range height {
		blue.DoubleBoth(cb, y)
		red.DoubleBoth(cr, y)
		for x, luma := range planes.Y[y*planes.YStride:][:width] {
			pixel := row[x*channels:]
			pixel[0], pixel[1], pixel[2] = videoToRGB(luma, cb[x], cr[x])
			if planes.A != nil {
				pixel[3] = planes.A[y*planes.AStride+x]
			}
		}
		picture.PutRow(y, row)
	}
}

// videoToRGB converts from ITU-R BT.601, where luma runs from 16 to 235 and chroma from 16 to
// 240. image.YCbCr's own conversion assumes JPEG's full range, and would wash the photo out.
func videoToRGB(luma, cb, cr byte) (r, g, b byte) {
	// 255/219 for luma; JPEG's factors times 255/224 for chroma; all in units of 1/65536.
	const gain, redFromCr, greenFromCb, greenFromCr, blueFromCb = 76309, 104597, 25675, 53279, 132201
	y, u, v := gain*(int32(luma)-16)+1<<15, int32(cb)-128, int32(cr)-128
	return raster.ClampByte((y + redFromCr*v) >> 16),
		raster.ClampByte((y - greenFromCb*u - greenFromCr*v) >> 16),
		raster.ClampByte((y + blueFromCb*u) >> 16)
}
