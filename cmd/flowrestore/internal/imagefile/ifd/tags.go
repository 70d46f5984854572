package ifd

// Tag says what a field means.
type Tag uint16

// The tags that are read or written, under their names in TIFF 6.0 and EXIF 2.3.
const (
	InteropIndex        Tag = 1
	NewSubfileType      Tag = 254
	ImageWidth          Tag = 256
	ImageLength         Tag = 257
	BitsPerSample       Tag = 258
	Compression         Tag = 259
	Photometric         Tag = 262
	FillOrder           Tag = 266
	ImageDescription    Tag = 270
	Make                Tag = 271
	Model               Tag = 272
	StripOffsets        Tag = 273
	Orientation         Tag = 274
	SamplesPerPixel     Tag = 277
	RowsPerStrip        Tag = 278
	StripByteCounts     Tag = 279
	XResolution         Tag = 282
	YResolution         Tag = 283
	PlanarConfiguration Tag = 284
	ResolutionUnit      Tag = 296
	Software            Tag = 305
	DateTime            Tag = 306
	Artist              Tag = 315
	HostComputer        Tag = 316
	Predictor           Tag = 317
	ColorMap            Tag = 320
	TileWidth           Tag = 322
	TileLength          Tag = 323
	TileOffsets         Tag = 324
	TileByteCounts      Tag = 325
	SubIFDs             Tag = 330
	ExtraSamples        Tag = 338
	SampleFormat        Tag = 339
	JPEGTables          Tag = 347
	ThumbnailOffset     Tag = 513
	ThumbnailLength     Tag = 514
	YCbCrSubSampling    Tag = 530
	XMP                 Tag = 700
	Rating              Tag = 18246
	RatingPercent       Tag = 18249
	Copyright           Tag = 33432
	IPTC                Tag = 33723
	ExifIFD             Tag = 34665
	ICCProfile          Tag = 34675
	GPSIFD              Tag = 34853
	SubjectArea         Tag = 37396
	MakerNote           Tag = 37500
	PhotoshopLayers     Tag = 37724
	XPTitle             Tag = 40091
	XPComment           Tag = 40092
	XPAuthor            Tag = 40093
	XPKeywords          Tag = 40094
	XPSubject           Tag = 40095
	ColorSpace          Tag = 40961
	PixelXDimension     Tag = 40962
	PixelYDimension     Tag = 40963
	InteropIFD          Tag = 40965
	SubjectLocation     Tag = 41492
	DNGVersion          Tag = 50706
)

// Type says how a field's values are stored.
type Type uint16

// The types that are interpreted. Fields of other types are only copied.
const (
	Byte      Type = 1
	ASCII     Type = 2
	Short     Type = 3
	Long      Type = 4
	Rational  Type = 5
	Undefined Type = 7
	Pointer   Type = 13
	Long8     Type = 16
	Pointer8  Type = 18
)

var typeSizes = [...]int64{0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8}

// size returns the bytes in one value, or 0 for an unknown type.
func (t Type) size() int64 {
	const utf8 = 129 // added by EXIF 3.0
	if t == utf8 {
		return 1
	}
	if int(t) < len(typeSizes) {
		return typeSizes[t]
	}
	return 0
}
