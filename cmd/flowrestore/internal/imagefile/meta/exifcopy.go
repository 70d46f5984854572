package meta

import (
	"encoding/binary"
	"slices"

	"flowrestore/cmd/flowrestore/internal/imagefile/ifd"
)

// The fields of a first directory that are about the photo, not about how its pixels are stored.
var descriptiveTags = []ifd.Tag{
	ifd.ImageDescription, ifd.Make, ifd.Model, ifd.Orientation, ifd.Software, ifd.DateTime, ifd.Artist,
	ifd.HostComputer, ifd.Rating, ifd.RatingPercent, ifd.Copyright, ifd.ExifIFD, ifd.GPSIFD,
	ifd.XPTitle, ifd.XPComment, ifd.XPAuthor, ifd.XPKeywords, ifd.XPSubject,
}

// largestEXIF bounds the copy of a block whose fields all point at the same large value.
const largestEXIF = 16 << 20

// lastNoteEnd leaves room for the other fields in JPEG's first segment.
const lastNoteEnd = 56 << 10

// DescriptiveFields returns the fields that belong both in a TIFF's first directory and in
// EXIF's. Those that point to other directories keep their offsets.
func DescriptiveFields(first *ifd.Directory) []ifd.Field { return first.Fields(descriptiveTags...) }

// EXIFWithResolution returns the block for a format that has no other place for the resolution.
func (m Metadata) EXIFWithResolution() []byte {
	first := EXIFDirectory(m.EXIF)
	if !m.Resolution.Known() || ResolutionIn(first).Known() {
		return m.EXIF
	}
	b, fields := ifd.NewBuilder(binary.LittleEndian), []ifd.Field(nil)
	if first != nil {
		b = &ifd.Builder{Order: first.Order, Data: slices.Clone(m.EXIF)}
		for _, entry := range first.Entries {
			if entry.Tag != ifd.XResolution && entry.Tag != ifd.YResolution && entry.Tag != ifd.ResolutionUnit {
				fields = append(fields, first.Fields(entry.Tag)...)
			}
		}
	}
	b.AppendFirst(append(fields, m.Resolution.Fields(b)...))
	return b.Data
}

// ExtractEXIF builds an EXIF block from the first directory of a TIFF file or of another block,
// leaving out some tags. It returns nil if there is nothing to say.
func ExtractEXIF(first *ifd.Directory, without ...ifd.Tag) []byte {
	b := ifd.NewBuilder(first.Order)
	fields := CopyFields(b, first, without...)
	if len(fields) == 0 || len(fields) == 1 && first.Int(ifd.Orientation, 0) == int64(Upright) {
		return nil
	}
	if resolution := ResolutionIn(first); resolution.Known() {
		fields = append(fields, resolution.Fields(b)...)
	}
	b.AppendFirst(fields)
	return b.Data
}

// CopyFields appends the directories that DescriptiveFields point to, and returns those fields for
// the builder, whose byte order must be the same.
func CopyFields(b *ifd.Builder, first *ifd.Directory, without ...ifd.Tag) (fields []ifd.Field) {
	for _, field := range DescriptiveFields(first) {
		if field.Tag == ifd.ExifIFD || field.Tag == ifd.GPSIFD {
			fields = append(fields, copyChild(b, first, field.Tag, without)...)
		} else {
			fields = append(fields, field)
		}
	}
	return fields
}

// copyChild appends the directory that a tag points to, and returns the new pointer, if any.
func copyChild(b *ifd.Builder, parent *ifd.Directory, tag ifd.Tag, without []ifd.Tag) []ifd.Field {
	child := parent.Child(tag)
	if child == nil {
		return nil
	}
	// A maker's note may hold offsets from the start of the file, so it stays in its place if it can.
	note, _ := child.Find(ifd.MakerNote)
	gap, keptAt := int(note.ValueAt)-len(b.Data), map[ifd.Tag]int{}
	if b.Start == 0 && gap >= 0 && note.ValueAt+note.Size() <= lastNoteEnd && !slices.Contains(without, ifd.MakerNote) {
		b.Data, keptAt[ifd.MakerNote] = slices.Concat(b.Data, make([]byte, gap), child.Value(note)), int(note.ValueAt)
	}
	var fields []ifd.Field
	room, copied := int64(largestEXIF), map[ifd.Tag]bool{}
	for _, entry := range child.Entries {
		if copied[entry.Tag] || slices.Contains(without, entry.Tag) || entry.Size() > room {
			continue
		}
		copied[entry.Tag] = true
		if entry.Tag == ifd.InteropIFD && tag == ifd.ExifIFD {
			fields = append(fields, copyChild(b, child, entry.Tag, without)...)
		} else if value := child.Value(entry); value != nil {
			fields = append(fields, ifd.Field{Tag: entry.Tag, Type: entry.Type, Value: value, At: keptAt[entry.Tag]})
			room -= entry.Size()
		}
	}
	return []ifd.Field{b.Longs(tag, b.Append(fields))}
}
