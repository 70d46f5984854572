// Package ifd reads and writes image file directories, the tables of tagged fields that both
// TIFF and EXIF are made of.
package ifd

import (
	"encoding/binary"
	"errors"
	"io"
)

// ByteOrder is binary.LittleEndian or binary.BigEndian.
type ByteOrder interface {
	binary.ByteOrder
	binary.AppendByteOrder
}

// Entry locates a field, whose value is known to lie within the source. Values are read only on
// demand: a TIFF may keep gigabytes of layers in one.
type Entry struct {
	Tag     Tag
	Type    Type
	Count   int64
	At      int64 // of the entry itself
	ValueAt int64
}

// Size returns the bytes in the field's value.
func (e Entry) Size() int64 { return e.Count * e.Type.size() }

// Directory is one table of fields.
type Directory struct {
	Order   ByteOrder
	Entries []Entry
	Lost    []Tag // of the fields whose values lie past the end
	NextAt  int64 // where the offset of the next directory is stored

	source     *io.SectionReader
	offsetSize int64 // 4, or 8 in BigTIFF
}

var errOutside = errors.New("its table of tags lies past the end")

// First reads the header at the start of source, and the directory that it points to.
func First(source *io.SectionReader) (*Directory, error) {
	root := Directory{source: source, offsetSize: 4}
	switch string(root.read(0, 4)) {
	case "II*\x00":
		root.Order = binary.LittleEndian
	case "MM\x00*":
		root.Order = binary.BigEndian
	case "II+\x00":
		root.Order, root.offsetSize = binary.LittleEndian, 8
	case "MM\x00+":
		root.Order, root.offsetSize = binary.BigEndian, 8
	default:
		return nil, errors.New("its table of tags has no header")
	}
	// In both layouts the first offset follows a header of its own size.
	return root.directoryAt(root.integer(root.read(root.offsetSize, root.offsetSize)))
}

// IsBig reports whether the directory is in BigTIFF's layout.
func (d *Directory) IsBig() bool { return d.offsetSize == 8 }

// HasNext reports whether another directory is chained after this one, whether or not it can be read.
func (d *Directory) HasNext() bool { return d.integer(d.read(d.NextAt, d.offsetSize)) != 0 }

// Next returns the directory chained after this one, or nil.
func (d *Directory) Next() *Directory {
	next, _ := d.directoryAt(d.integer(d.read(d.NextAt, d.offsetSize)))
	return next
}

// Child returns the directory that a field points to, or nil.
func (d *Directory) Child(tag Tag) *Directory {
	child, _ := d.directoryAt(d.Int(tag, 0))
	return child
}

func (d *Directory) directoryAt(at int64) (*Directory, error) {
	const headerSize, mostEntries = 8, 0xffff
	countSize, entrySize := int64(2), 4+2*d.offsetSize
	if d.IsBig() {
		countSize = 8
	}
	stored := d.read(at, countSize)
	count := d.integer(stored)
	if at < headerSize || stored == nil || count > mostEntries {
		return nil, errOutside
	}
	at += countSize
	table := d.read(at, count*entrySize)
	if table == nil {
		return nil, errOutside
	}
	found := &Directory{Order: d.Order, NextAt: at + count*entrySize, source: d.source, offsetSize: d.offsetSize}
	for i := range count {
		// One broken field is no reason to give up the others.
		entry, inside := d.parseEntry(table[i*entrySize:][:entrySize], at+i*entrySize)
		if !inside {
			found.Lost = append(found.Lost, entry.Tag)
		} else if entry.Size() > 0 {
			found.Entries = append(found.Entries, entry)
		}
	}
	return found, nil
}

func (d *Directory) parseEntry(raw []byte, at int64) (entry Entry, inside bool) {
	entry = Entry{
		Tag: Tag(d.Order.Uint16(raw)), Type: Type(d.Order.Uint16(raw[2:])),
		Count: d.integer(raw[4:][:d.offsetSize]), At: at, ValueAt: at + 4 + d.offsetSize,
	}
	if entry.Count > d.source.Size() {
		return entry, false
	}
	if entry.Size() > d.offsetSize {
		entry.ValueAt = d.integer(raw[4+d.offsetSize:])
	}
	return entry, entry.ValueAt <= d.source.Size()-entry.Size()
}

// read returns nil unless all the bytes are there.
func (d *Directory) read(at, size int64) []byte {
	if at > d.source.Size()-size {
		return nil
	}
	data := make([]byte, size)
	if n, _ := d.source.ReadAt(data, at); n < len(data) {
		return nil
	}
	return data
}

// integer decodes an unsigned number of any size, capped so that sums of two cannot overflow.
func (d *Directory) integer(raw []byte) int64 {
	switch len(raw) {
	case 1:
		return int64(raw[0])
	case 2:
		return int64(d.Order.Uint16(raw))
	case 4:
		return int64(d.Order.Uint32(raw))
	case 8:
		return int64(min(d.Order.Uint64(raw), 1<<60))
	}
	return 0
}
