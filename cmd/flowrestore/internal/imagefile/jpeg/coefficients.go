package jpeg

// An AC symbol is a run of zeros in its high four bits and the next value's size in its low
// four. With a size of 0 it ends the block, unless the run is 15: that is sixteen zeros.
const (
	endOfBlock   = 0x00
	sixteenZeros = 0xf0
)

func (s *scan) decodeBlock(p *scanPart, b *block) {
	switch {
	case s.refining && s.first == 0:
		b[0] |= int16(s.bits.take(1)) << s.shift
	case s.refining:
		s.refineAC(p, b)
	default:
		if s.first == 0 {
			p.previousDC += s.bits.takeSigned(uint(s.bits.symbol(p.dc) & 15))
			b[0] = int16(p.previousDC << s.shift)
		}
		s.decodeAC(p, b)
	}
}

func (s *scan) decodeAC(p *scanPart, b *block) {
	if s.emptyBlocks > 0 {
		s.emptyBlocks--
		return
	}
	for k := max(s.first, 1); k <= s.last; k++ {
		symbol := s.bits.symbol(p.ac)
		run, size := uint(symbol>>4), uint(symbol&15)
		if size == 0 && symbol != sixteenZeros {
			if s.progressive {
				s.emptyBlocks = 1<<run + int(s.bits.take(run)) - 1
			}
			return
		}
		if k += int(run); size > 0 {
			b[zigzag[min(k, 63)]] = int16(s.bits.takeSigned(size) << s.shift)
		}
	}
}

// refineAC adds one bit to a band (T.81, G.1.2.3). Runs count only the coefficients that are
// still zero; each other one passed on the way takes a bit of its own.
func (s *scan) refineAC(p *scanPart, b *block) {
	k := s.first
	for ; s.emptyBlocks == 0 && k <= s.last; k++ {
		symbol := s.bits.symbol(p.ac)
		run, value := uint(symbol>>4), int16(0)
		if symbol&15 != 0 {
			value = int16(s.bits.takeSigned(1) << s.shift)
		} else if symbol != sixteenZeros {
			s.emptyBlocks = 1<<run + int(s.bits.take(run))
			break
		}
		if k = s.refinePast(b, k, int(run)); k <= s.last {
			b[zigzag[k]] = value
		}
	}
	if s.emptyBlocks > 0 {
		s.refinePast(b, k, len(b))
		s.emptyBlocks--
	}
}

// refinePast refines coefficients from k on, passing so many zeros, and returns the index of the next zero.
func (s *scan) refinePast(b *block, k, zeros int) int {
	for ; k <= s.last; k++ {
		coefficient := &b[zigzag[k]]
		if *coefficient == 0 {
			if zeros--; zeros < 0 {
				break
			}
			continue
		}
		sign := *coefficient>>15 | 1
		*coefficient += sign * int16(s.bits.take(1)) << s.shift
	}
	return k
}
