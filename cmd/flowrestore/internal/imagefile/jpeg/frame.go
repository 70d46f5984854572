package jpeg

import (
	"encoding/binary"

	"flowrestore/cmd/flowrestore/internal/imagefile/raster"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
)

// frame is the image's geometry. It is coded in units (MCUs) of maxAcross by maxDown blocks of
// full-size samples; a subsampled component has fewer blocks in each.
type frame struct {
	width, height      int
	progressive        bool
	components         []*component
	maxAcross, maxDown int
}

type component struct {
	id           byte
	across, down int // blocks in a unit
	slot         int // of the quantisation table
	quantiser    *jfif.Table
	finished     uint64 // bit k: some scan gives the last bit of the k-th coefficient

	blocks     []block      // one row of units
	blocksWide int          // in that row
	plane      raster.Plane // the last three rows of units
}

// block holds quantised coefficients, row by row.
type block [64]int16

func (f *frame) parseFrame(body []byte, progressive bool) error {
	if f.components != nil || len(body) < 6 || len(body) != 6+3*int(body[5]) {
		return malformed("frame header")
	}
	f.progressive = progressive
	f.height, f.width = int(binary.BigEndian.Uint16(body[1:])), int(binary.BigEndian.Uint16(body[3:]))
	switch count := body[5]; {
	case body[0] != 8:
		return raster.Unsupported("%d-bit JPEG", body[0])
	case count != 1 && count != 3 && count != 4:
		return raster.Unsupported("JPEG with %d components", count)
	case f.height == 0:
		return raster.Unsupported("JPEG that gives its height after its pixels")
	}
	for rest := body[6:]; len(rest) > 0; rest = rest[3:] {
		c := &component{id: rest[0], across: int(rest[1] >> 4), down: int(rest[1] & 15), slot: int(rest[2])}
		if min(c.across, c.down) < 1 || max(c.across, c.down) > 4 || c.slot > 3 {
			return malformed("frame header")
		}
		if body[5] == 1 {
			c.across, c.down = 1, 1 // Sampling is relative, so it means nothing for a lone component.
		}
		f.components = append(f.components, c)
		f.maxAcross, f.maxDown = max(f.maxAcross, c.across), max(f.maxDown, c.down)
	}
	for _, c := range f.components {
		c.plane.Width, c.plane.Height = ceilDiv(f.width*c.across, f.maxAcross), ceilDiv(f.height*c.down, f.maxDown)
	}
	return pixels.CheckSize("the image", f.width, f.height)
}

func (f *frame) unitsWide() int { return ceilDiv(f.width, 8*f.maxAcross) }
func (f *frame) unitsHigh() int { return ceilDiv(f.height, 8*f.maxDown) }

func (c *component) allocate(unitsWide int) {
	// Upsampling one row of units looks into the rows above and below it.
	const rowsKept = 3
	c.blocksWide = unitsWide * c.across
	c.blocks = make([]block, c.blocksWide*c.down)
	c.plane.Stride = 8 * c.blocksWide
	c.plane.Pix = make([]byte, c.plane.Stride*8*c.down*rowsKept)
}

// reconstruct turns the blocks of a row of units into samples, and clears them for the next.
func (c *component) reconstruct(unitRow int) {
	size := len(c.blocks) * 64
	samples := c.plane.Pix[unitRow*size%len(c.plane.Pix):]
	for i := range c.blocks {
		x, y := 8*(i%c.blocksWide), 8*(i/c.blocksWide)
		inverseDCT(samples[y*c.plane.Stride+x:], c.plane.Stride, &c.blocks[i], c.quantiser)
	}
	clear(c.blocks)
}

// fullRow returns row y of a component at the image's size, using buffer if it is subsampled.
// As in libjpeg, only doubling is filtered, and across only where there is room for the filter.
func (f *frame) fullRow(buffer []byte, c *component, y int) []byte {
	sameWidth, sameHeight := c.across == f.maxAcross, c.down == f.maxDown
	halfWidth, halfHeight := 2*c.across == f.maxAcross && c.plane.Width > 2, 2*c.down == f.maxDown
	switch {
	case sameWidth && sameHeight:
		return c.plane.Row(y)
	case halfWidth && halfHeight:
		c.plane.DoubleBoth(buffer, y)
	case halfWidth && sameHeight:
		c.plane.DoubleAcross(buffer, y)
	case sameWidth && halfHeight:
		c.plane.DoubleDown(buffer, y)
	default:
		row := c.plane.Row(y * c.down / f.maxDown)
		for x := range f.width {
			buffer[x] = row[x*c.across/f.maxAcross]
		}
	}
	return buffer[:f.width]
}
