package ifd

// largestValue keeps a broken count from turning a large file into a large allocation.
const largestValue = 64 << 20

// Find returns the entry for a tag.
func (d *Directory) Find(tag Tag) (Entry, bool) {
	for _, entry := range d.Entries {
		if entry.Tag == tag {
			return entry, true
		}
	}
	return Entry{}, false
}

// Has reports whether the tag is present.
func (d *Directory) Has(tag Tag) bool {
	_, found := d.Find(tag)
	return found
}

// Value returns an entry's value as stored, or nil if it cannot be read.
func (d *Directory) Value(entry Entry) []byte {
	if entry.Size() == 0 || entry.Size() > largestValue {
		return nil
	}
	return d.read(entry.ValueAt, entry.Size())
}

// Bytes returns a field's value as stored, or nil.
func (d *Directory) Bytes(tag Tag) []byte {
	entry, _ := d.Find(tag)
	return d.Value(entry)
}

// Ints returns the values of an unsigned integer field, or nil.
func (d *Directory) Ints(tag Tag) []int64 {
	entry, _ := d.Find(tag)
	switch entry.Type {
	case Byte, Short, Long, Pointer, Long8, Pointer8:
	default:
		return nil
	}
	raw, size := d.Value(entry), int(entry.Type.size())
	values := make([]int64, len(raw)/size)
	for i := range values {
		values[i] = d.integer(raw[i*size:][:size])
	}
	return values
}

// Int returns the first value of an unsigned integer field, or fallback.
func (d *Directory) Int(tag Tag, fallback int64) int64 {
	if values := d.Ints(tag); len(values) > 0 {
		return values[0]
	}
	return fallback
}

// Ratio returns the first value of a rational field, or 0.
func (d *Directory) Ratio(tag Tag) float64 {
	entry, _ := d.Find(tag)
	raw := d.Value(entry)
	if entry.Type != Rational || raw == nil || d.Order.Uint32(raw[4:]) == 0 {
		return 0
	}
	return float64(d.Order.Uint32(raw)) / float64(d.Order.Uint32(raw[4:]))
}

// Fields returns those of the fields that are present and can be read.
func (d *Directory) Fields(tags ...Tag) []Field {
	var fields []Field
	for _, tag := range tags {
		entry, _ := d.Find(tag)
		if value := d.Value(entry); value != nil {
			fields = append(fields, Field{Tag: tag, Type: entry.Type, Value: value})
		}
	}
	return fields
}
