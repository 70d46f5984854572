package jpeg

import "math/bits"

// symbolSink takes the symbols of blocks. Their tables are numbered 2*slot for DC and 2*slot+1 for AC.
type symbolSink interface {
	// put takes a symbol and the bits that follow it; the symbol's low four bits say how many.
	put(table int, symbol byte, extra uint32)
}

// codeBlock passes a block's symbols to sink.
func codeBlock(sink symbolSink, slot int, b *block, previousDC int16) {
	putValue(sink, 2*slot, 0, int32(b[0]-previousDC))
	// Walking a mask of the coefficients that are not zero saves a mispredicted branch on each.
	var present uint64
	for k := 63; k > 0; k-- {
		value := int32(b[zigzag[k]&63])
		present = present<<1 | uint64(uint32(value|-value)>>31)
	}
	k := 0
	for present != 0 {
		run := bits.TrailingZeros64(present)
		present >>= run + 1
		for k += run + 1; run > 15; run -= 16 {
			sink.put(2*slot+1, sixteenZeros, 0)
		}
		putValue(sink, 2*slot+1, run, int32(b[zigzag[k]]))
	}
	if k < 63 {
		sink.put(2*slot+1, endOfBlock, 0)
	}
}

func putValue(sink symbolSink, table, run int, value int32) {
	size := bits.Len32(uint32(max(value, -value)))
	sink.put(table, byte(run<<4|size), uint32(value+value>>31)&(1<<size-1))
}

// symbolCounter gathers the frequencies from which Huffman tables are built.
type symbolCounter [4][256]int

func (c *symbolCounter) put(table int, symbol byte, _ uint32) { c[table][symbol]++ }

// allowAll gives every legal symbol a code, for when only a part of the image was counted.
func (c *symbolCounter) allowAll() {
	const largestDC, largestAC = 11, 10 // sizes, in bits
	for slot := range 2 {
		dc, ac := &c[2*slot], &c[2*slot+1]
		for size := range largestDC + 1 {
			dc[size]++
		}
		for symbol := range ac {
			if size := symbol & 15; (size > 0 && size <= largestAC) || symbol == endOfBlock || symbol == sixteenZeros {
				ac[symbol]++
			}
		}
	}
}

// bitWriter codes symbols into data.
type bitWriter struct {
	codes [4][256]codeword
	data  []byte
	held  uint64 // the low count bits are not in data yet
	count uint
}

func (w *bitWriter) use(index int, table huffmanTable) {
	words, _ := table.codewords()
	for _, word := range words {
		w.codes[index][word.symbol] = word
	}
}

func (w *bitWriter) put(table int, symbol byte, extra uint32) {
	word, size := w.codes[table][symbol], uint(symbol&15)
	w.write(uint32(word.bits)<<size|extra, uint(word.length)+size)
}

func (w *bitWriter) write(value uint32, n uint) {
	w.held = w.held<<n | uint64(value)
	if w.count += n; w.count >= 32 {
		w.drain()
	}
}

func (w *bitWriter) drain() {
	for w.count >= 8 {
		w.count -= 8
		next := byte(w.held >> w.count)
		if w.data = append(w.data, next); next == 0xff {
			w.data = append(w.data, 0) // so that it is not taken for a marker
		}
	}
}

// finish pads the last byte with ones.
func (w *bitWriter) finish() {
	w.write(0x7f, 7)
	w.drain()
}
