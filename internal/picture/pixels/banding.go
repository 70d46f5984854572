package pixels

import "flowrestore/internal/picture/raster"

// Banding is what a sensor has added to each row of an image, and to each column. Either is nil if it added nothing.
type Banding struct{ Rows, Columns []float32 }

// IsNone reports that it changes nothing.
func (b Banding) IsNone() bool { return b.Rows == nil && b.Columns == nil }

// remove leaves black and white where they are: what was clipped shows no offset.
func (b Banding) remove(p *raster.Planes) {
	p.EachRow(func(_, y int, row []float32) {
		for i, v := range row {
			var offset float32
			if b.Rows != nil {
				offset = b.Rows[y]
			}
			if b.Columns != nil {
				offset += b.Columns[p.Rect.Min.X+i]
			}
			if v*v != 1 {
				row[i] -= offset
			}
		}
	})
}
