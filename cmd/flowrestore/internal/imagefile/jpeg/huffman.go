package jpeg

import (
	"cmp"
	"slices"
)

const (
	longestCode = 16
	shortCode   = 9 // codes up to this length, nearly all that occur, are decoded by one look-up
)

// huffmanTable is a code as a file stores it.
type huffmanTable struct {
	counts  [longestCode]byte // of the codes of each length, from 1
	symbols []byte            // in order of their codes
}

type codeword struct {
	bits           uint16
	symbol, length byte
}

// codewords assigns the codes, counting up. It fails if there are more than their lengths allow.
func (t huffmanTable) codewords() (words []codeword, ok bool) {
	next := 0
	for i, count := range t.counts {
		for range count {
			words = append(words, codeword{uint16(next), t.symbols[len(words)], byte(i + 1)})
			next++
		}
		if next > 2<<i {
			return nil, false
		}
		next *= 2
	}
	return words, true
}

type huffmanDecoder struct {
	short [1 << shortCode]codeword // by the next bits; of length 0 where the code is longer
	long  []codeword
}

func newHuffmanDecoder(table huffmanTable) (*huffmanDecoder, bool) {
	words, ok := table.codewords()
	d := &huffmanDecoder{}
	for i, word := range words {
		if word.length > shortCode {
			d.long = words[i:]
			break
		}
		spare := shortCode - word.length
		for tail := range uint16(1) << spare {
			d.short[word.bits<<spare|tail] = word
		}
	}
	return d, ok
}

// findLong returns the code that starts the next 16 bits, or one of length 0. Frequent codes come first.
func (d *huffmanDecoder) findLong(next int32) codeword {
	for _, word := range d.long {
		if next>>(longestCode-word.length) == int32(word.bits) {
			return word
		}
	}
	return codeword{}
}

// buildHuffmanTable makes a short code for the symbols whose frequency is not zero.
func buildHuffmanTable(frequencies *[256]int) huffmanTable {
	var table huffmanTable
	for symbol, frequency := range frequencies {
		if frequency > 0 {
			table.symbols = append(table.symbols, byte(symbol))
		}
	}
	slices.SortStableFunc(table.symbols, func(a, b byte) int { return cmp.Compare(frequencies[b], frequencies[a]) })
	// One more leaf, of weight 0, takes the code of all ones, which JPEG reserves for padding.
	weights := make([]int, len(table.symbols)+1)
	for i, symbol := range table.symbols {
		weights[i] = frequencies[symbol]
	}
	lengths := codeLengths(weights)
	for lengths[len(lengths)-1] > longestCode {
		for i := range weights {
			weights[i] = (weights[i] + 1) / 2 // Evener weights make a shallower tree.
		}
		lengths = codeLengths(weights)
	}
	for _, length := range lengths[:len(table.symbols)] {
		table.counts[length-1]++
	}
	return table
}

// codeLengths returns the depths of the leaves of Huffman's tree, shallowest first.
func codeLengths(weights []int) []int {
	type tree struct {
		weight int
		depths []int
	}
	forest := make([]tree, len(weights))
	for i, weight := range weights {
		forest[i] = tree{weight, []int{0}}
	}
	for len(forest) > 1 {
		slices.SortStableFunc(forest, func(a, b tree) int { return cmp.Compare(b.weight, a.weight) })
		a, b := forest[len(forest)-2], forest[len(forest)-1]
		joined := tree{a.weight + b.weight, append(a.depths, b.depths...)}
		for i := range joined.depths {
			joined.depths[i]++
		}
		forest = append(forest[:len(forest)-2], joined)
	}
	slices.Sort(forest[0].depths)
	return forest[0].depths
}
