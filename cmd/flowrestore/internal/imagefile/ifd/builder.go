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
}

// Builder lays out directories at the end of Data, which is the start of a TIFF file or an EXIF block.
type Builder struct {
	Order ByteOrder
	Data  []byte
}

// NewBuilder starts with only a header.
func NewBuilder(order ByteOrder) *Builder {
	mark := "MM"
	if order.Uint16([]byte{1, 0}) == 1 {
		mark = "II"
	}
	return &Builder{order, order.AppendUint32(order.AppendUint16([]byte(mark), 42), 0)}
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
	for _, field := range fields {
		table = b.Order.AppendUint16(b.Order.AppendUint16(table, uint16(field.Tag)), uint16(field.Type))
		table = b.Order.AppendUint32(table, uint32(int64(len(field.Value))/field.Type.size()))
		var slot [4]byte
		if len(field.Value) <= len(slot) {
			copy(slot[:], field.Value)
		} else {
			b.Order.PutUint32(slot[:], uint32(b.AppendData(field.Value)))
		}
		table = append(table, slot[:]...)
	}
	return b.AppendData(b.Order.AppendUint32(table, 0))
}

// AppendData adds bytes at an even offset, as TIFF requires, and returns that offset.
func (b *Builder) AppendData(data []byte) int {
	if len(b.Data)%2 == 1 {
		b.Data = append(b.Data, 0)
	}
	b.Data = append(b.Data, data...)
	return len(b.Data) - len(data)
}

// AppendFirst adds a directory and points the header at it.
func (b *Builder) AppendFirst(fields []Field) {
	at := b.Append(fields)
	b.Order.PutUint32(b.Data[4:], uint32(at))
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
