package ifd

import (
	"cmp"
	"math"
	"slices"
)

// Field is a tag with its value, in the byte order of the builder that it is meant for.
type Field struct {
	Tag   Tag
	Type  Type
	Value []byte
	At    int // where the value already is in Data; 0 if it is to be appended
}

// Builder lays out directories at the end of Data, which is the start of a TIFF file or an EXIF block.
type Builder struct {
	Order ByteOrder
	Data  []byte
	Start int // of Data in the file, if others have written before it; even
	big   bool
}

// NewBuilder starts with only a header.
func NewBuilder(order ByteOrder) *Builder {
	mark := "MM"
	if order.Uint16([]byte{1, 0}) == 1 {
		mark = "II"
	}
	return &Builder{Order: order, Data: order.AppendUint32(order.AppendUint16([]byte(mark), 42), 0)}
}

// NewBigBuilder starts a BigTIFF, whose offsets and counts have 64 bits.
func NewBigBuilder(order ByteOrder) *Builder {
	header := order.AppendUint16(order.AppendUint16(NewBuilder(order).Data[:2], 43), 8)
	return &Builder{Order: order, Data: append(header, make([]byte, 10)...), big: true}
}

// offset encodes an offset or a count.
func (b *Builder) offset(value int) []byte {
	if b.big {
		return b.Order.AppendUint64(nil, uint64(value))
	}
	return b.Order.AppendUint32(nil, uint32(value))
}

// Offsets makes a field of offsets or sizes, each increased by shift.
func (b *Builder) Offsets(tag Tag, values []int64, shift int) Field {
	field := Field{Tag: tag, Type: Long}
	if b.big {
		field.Type = Long8
	}
	for _, value := range values {
		field.Value = append(field.Value, b.offset(int(value)+shift)...)
	}
	return field
}

// Shorts makes a field of 16-bit integers.
func (b *Builder) Shorts(tag Tag, values ...int) Field {
	field := Field{Tag: tag, Type: Short}
	for _, value := range values {
		field.Value = b.Order.AppendUint16(field.Value, uint16(value))
	}
	return field
}

// Longs makes a field of 32-bit integers.
func (b *Builder) Longs(tag Tag, values ...int) Field {
	field := Field{Tag: tag, Type: Long}
	for _, value := range values {
		field.Value = b.Order.AppendUint32(field.Value, uint32(value))
	}
	return field
}

// Integers makes a field of a type that is Short, or else Long.
func (b *Builder) Integers(tag Tag, kind Type, values []int64) Field {
	if kind != Short {
		return b.Offsets(tag, values, 0)
	}
	field := Field{Tag: tag, Type: Short}
	for _, value := range values {
		field.Value = b.Order.AppendUint16(field.Value, uint16(value))
	}
	return field
}

// Ratio makes a rational field of a positive number, to four decimals where they fit.
func (b *Builder) Ratio(tag Tag, value float64) Field {
	denominator := 1.0
	for denominator < 1e4 && value*denominator != math.Round(value*denominator) && value*denominator < 1e8 {
		denominator *= 10
	}
	field := b.Longs(tag, int(min(math.Round(value*denominator), math.MaxInt32)), int(denominator))
	field.Type = Rational
	return field
}

// Append adds a directory, and returns its offset.
func (b *Builder) Append(fields []Field) int {
	fields = slices.Clone(fields)
	slices.SortStableFunc(fields, func(x, y Field) int { return cmp.Compare(x.Tag, y.Tag) })
	table := b.Order.AppendUint16(nil, uint16(len(fields)))
	if b.big {
		table = b.offset(len(fields))
	}
	for _, field := range fields {
		table = b.Order.AppendUint16(b.Order.AppendUint16(table, uint16(field.Tag)), uint16(field.Type))
		slot := b.offset(0)
		if len(field.Value) <= len(slot) {
			copy(slot, field.Value)
		} else if field.At > 0 {
			slot = b.offset(field.At)
		} else {
			slot = b.offset(b.AppendData(field.Value))
		}
		table = append(append(table, b.offset(len(field.Value)/int(field.Type.size()))...), slot...)
	}
	return b.AppendData(append(table, b.offset(0)...))
}

// AppendData adds bytes at an even offset, as TIFF requires, and returns that offset.
func (b *Builder) AppendData(data []byte) int {
	if len(b.Data)%2 == 1 {
		b.Data = append(b.Data, 0)
	}
	b.Data = append(b.Data, data...)
	return b.Start + len(b.Data) - len(data)
}

// AppendFirst adds a directory and points the header at it.
func (b *Builder) AppendFirst(fields []Field) {
	at := b.offset(b.Append(fields))
	copy(b.Data[len(at):], at) // In both layouts it follows a header of its own size.
}

// AppendLeading is AppendFirst for a directory whose strips will come directly after Data. Their
// offsets are given from there.
func (b *Builder) AppendLeading(fields []Field, offsets, sizes []int64) {
	withStrips := func(start int) []Field {
		return append(slices.Clip(fields), b.Offsets(StripOffsets, offsets, start), b.Offsets(StripByteCounts, sizes, 0))
	}
	// The directory's size does not depend on the offsets in it, so a trial tells where it ends.
	trial := Builder{Order: b.Order, Data: slices.Clone(b.Data), big: b.big}
	trial.Append(withStrips(0))
	b.AppendFirst(withStrips(len(trial.Data)))
}

// Replace overwrites an entry's value where it stands, so that no offset moves. It does nothing
// unless the new value is of the same size, or fits in the entry itself.
func (b *Builder) Replace(entry Entry, field Field) {
	at := entry.ValueAt
	if len(field.Value) <= 4 {
		at = entry.At + 8
		clear(b.Data[at:][:4])
	} else if int64(len(field.Value)) != entry.Size() {
		return
	}
	b.Order.PutUint16(b.Data[entry.At+2:], uint16(field.Type))
	b.Order.PutUint32(b.Data[entry.At+4:], uint32(int64(len(field.Value))/field.Type.size()))
	copy(b.Data[at:], field.Value)
}
