package vips

// #include "bridge.h"
import "C"

import (
	"io"
	"math"
	"runtime"
	"runtime/cgo"
	"unsafe"

	"flowrestore/internal/picture/pixels"
)

// The names of the metadata that SetBlob takes.
const (
	ICC = "icc-profile-data"
	XMP = "xmp-data"
)

// stripRows are fetched at once: one row of JPEG blocks, so that a fault is found where it lies.
const stripRows = 8

// Image is pixels that are decoded only as Row asks for them. Close it.
type Image struct {
	Width, Height, Channels int
	Sample                  pixels.Sample
	Pages                   int // or frames; only the first is here

	handle  *C.Image
	release func() // lets go of what the handle reads from
	strip   []byte // rows that were fetched and not yet returned
	buffer  []byte
	next    int // the first row that has not been fetched
}

// Open reads a file's header. The options are those of libvips's loader, such as "fail_on=warning".
func Open(source *io.SectionReader, options string) (*Image, error) {
	reader := cgo.NewHandle(io.NewSectionReader(source, 0, source.Size()))
	m := &Image{release: reader.Delete}
	err := m.become(func() *C.Image { return C.bridge_open(C.uintptr_t(reader), cText("access=sequential,"+options)) })
	if err != nil {
		m.Close()
		return nil, err
	}
	return m, nil
}

//export readSource
func readSource(reader C.uintptr_t, buffer unsafe.Pointer, size C.int64_t) C.int64_t {
	count, err := cgo.Handle(reader).Value().(io.Reader).Read(unsafe.Slice((*byte)(buffer), size))
	if err != nil && err != io.EOF {
		return -1
	}
	return C.int64_t(count)
}

//export seekSource
func seekSource(reader C.uintptr_t, offset C.int64_t, whence C.int) C.int64_t {
	at, err := cgo.Handle(reader).Value().(io.Seeker).Seek(int64(offset), int(whence))
	if err != nil {
		return -1
	}
	return C.int64_t(at)
}

// Wrap shares the pixels of a packed grey or RGB image.
func Wrap(image *pixels.Image) (*Image, error) { return wrap(image, spaceOf(image)) }

func spaceOf(image *pixels.Image) C.int {
	spaces := [2][2]C.int{{C.SPACE_GREY, C.SPACE_GREY16}, {C.SPACE_SRGB, C.SPACE_RGB16}}[pixels.Colours(image)/3]
	if image.Sample == pixels.U16 {
		return spaces[1]
	}
	return spaces[0]
}

func wrap(image *pixels.Image, space C.int) (*Image, error) {
	var pinner runtime.Pinner
	pinner.Pin(&image.Pix[0])
	m := &Image{release: pinner.Unpin}
	shape := C.Shape{
		width: C.int(image.Width), height: C.int(image.Height), bands: C.int(image.Channels),
		format: [...]C.int{pixels.U8: C.FORMAT_U8, pixels.U16: C.FORMAT_U16, pixels.F32: C.FORMAT_F32}[image.Sample],
	}
	if err := m.become(func() *C.Image {
		return C.bridge_wrap(unsafe.Pointer(&image.Pix[0]), C.size_t(len(image.Pix)), shape, space)
	}); err != nil {
		m.Close()
		return nil, err
	}
	return m, nil
}

// ToSRGB converts a packed 8-bit or 16-bit image through its profile. Four channels or more are inks, and any alpha.
func ToSRGB(image *pixels.Image, profile []byte) (*Image, error) {
	space := spaceOf(image)
	if image.Channels >= 4 {
		space = C.SPACE_CMYK
	}
	m, err := wrap(image, space)
	if err != nil {
		return nil, err
	}
	m.SetBlob(ICC, profile)
	if err := m.become(func() *C.Image { return C.bridge_apply_profile(m.handle, C.int(8*image.Sample.Bytes())) }); err != nil {
		m.Close()
		return nil, err
	}
	return m, nil
}

// become makes m the result of an operation.
func (m *Image) become(operation func() *C.Image) error {
	handle, err := call(operation)
	if err != nil {
		return err
	}
	if m.handle != nil {
		C.bridge_close(m.handle)
	}
	shape := C.bridge_shape(handle)
	m.handle, m.Width, m.Height, m.Channels, m.Pages = handle, int(shape.width), int(shape.height), int(shape.bands), int(shape.pages)
	m.Sample = pixels.F32
	switch shape.format {
	case C.FORMAT_U8:
		m.Sample = pixels.U8
	case C.FORMAT_U16:
		m.Sample = pixels.U16
	}
	return nil
}

// whites holds the value of white in the formats that pixels.Sample lacks. They are read as floats.
var whites = map[C.int]float64{
	C.FORMAT_S8: math.MaxInt8, C.FORMAT_S16: math.MaxInt16, C.FORMAT_S32: math.MaxInt32, C.FORMAT_U32: math.MaxUint32,
}

// Row returns the next row, from the top. The caller may change it, until the next call.
func (m *Image) Row() ([]byte, error) {
	if len(m.strip) == 0 {
		if err := m.fetch(); err != nil {
			return nil, err
		}
	}
	row := m.strip[:m.Width*m.Channels*m.Sample.Bytes()]
	m.strip = m.strip[len(row):]
	return row, nil
}

func (m *Image) fetch() error {
	if white, foreign := whites[C.bridge_shape(m.handle).format]; foreign {
		if err := m.become(func() *C.Image { return C.bridge_scale(m.handle, C.double(1/white)) }); err != nil {
			return err
		}
	}
	var size C.size_t
	count := min(stripRows, m.Height-m.next)
	rows, err := call(func() unsafe.Pointer { return C.bridge_rows(m.handle, C.int(m.next), C.int(count), &size) })
	if err != nil {
		return err
	}
	defer C.bridge_free(rows)
	m.buffer = append(m.buffer[:0], unsafe.Slice((*byte)(rows), size)...)
	m.strip, m.next = m.buffer, m.next+count
	return nil
}

// SetBlob attaches a piece of metadata, unless it is empty.
func (m *Image) SetBlob(name string, data []byte) {
	if len(data) > 0 {
		C.bridge_set_blob(m.handle, cText(name), unsafe.Pointer(&data[0]), C.size_t(len(data)))
	}
}

// Close frees the image.
func (m *Image) Close() {
	if m.handle != nil {
		calling.Lock() // A decoder may add to the error buffer as it ends.
		C.bridge_close(m.handle)
		takeError()
		calling.Unlock()
	}
	m.release()
}
