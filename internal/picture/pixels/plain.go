package pixels

// Most photos have 8 bits, no alpha and the sRGB curve. These give the same bits as the general paths, several times as fast.

func isPlain(m *Image, linear bool) bool { return m.Sample == U8 && !HasAlpha(m) && !linear }

var encodedBytes = func() (table [256]float32) {
	for i := range table {
		table[i] = encode(float32(i)/255, false)
	}
	return table
}()

// readPlain fills a row from every nth byte.
func readPlain(row []float32, bytes []uint8, n int) {
	for i := range row {
		row[i] = encodedBytes[bytes[i*n]]
	}
}

// writePlain undoes readPlain.
func writePlain(bytes []uint8, n int, row []float32) {
	for i, v := range row {
		bytes[i*n] = uint8(unit((v+1)/2)*255 + 0.5)
	}
}
