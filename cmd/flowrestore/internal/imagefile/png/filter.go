package png

// A filter predicts each byte from those of the pixels to the left, above, and above left.
const (
	filterNone = iota
	filterLeft
	filterAbove
	filterAverage
	filterPaeth
	filterCount
)

// Rows in this file start with one pixel of zeros, of size bytes, so that the first real pixel
// has a left neighbour like any other.

// unfilter restores a row in place.
func unfilter(filter byte, row, above []byte, size int) {
	here := row[size:]
	left, up, corner := row[:len(here)], above[size:][:len(here)], above[:len(here)]
	switch filter {
	case filterLeft:
		for i := range here {
			here[i] += left[i]
		}
	case filterAbove:
		for i := range here {
			here[i] += up[i]
		}
	case filterAverage:
		for i := range here {
			here[i] += average(left[i], up[i])
		}
	case filterPaeth:
		for i := range here {
			here[i] += paeth(left[i], up[i], corner[i])
		}
	}
}

// applyFilter writes what the prediction misses to dst, which has no leading pixel.
func applyFilter(dst []byte, filter byte, row, above []byte, size int) {
	here, left, up, corner := row[size:][:len(dst)], row[:len(dst)], above[size:][:len(dst)], above[:len(dst)]
	switch filter {
	case filterLeft:
		for i := range dst {
			dst[i] = here[i] - left[i]
		}
	case filterAbove:
		for i := range dst {
			dst[i] = here[i] - up[i]
		}
	case filterAverage:
		for i := range dst {
			dst[i] = here[i] - average(left[i], up[i])
		}
	case filterPaeth:
		for i := range dst {
			dst[i] = here[i] - paeth(left[i], up[i], corner[i])
		}
	}
}

// chooseFilter returns the filter that misses least, judged on a sample of the row.
func chooseFilter(row, above []byte, size int) byte {
	// Even, to skip the low bytes of 16-bit samples, which are noise; not a multiple of three or
	// four, to visit more than one channel.
	const spacing = 22
	var missed [filterCount]int32
	for i := size; i < len(row); i += spacing {
		here, left, up := row[i], row[i-size], above[i]
		missed[filterLeft] += abs(int32(int8(here - left)))
		missed[filterAbove] += abs(int32(int8(here - up)))
		missed[filterAverage] += abs(int32(int8(here - average(left, up))))
		missed[filterPaeth] += abs(int32(int8(here - paeth(left, up, above[i-size]))))
	}
	best := byte(filterPaeth)
	for filter := byte(filterLeft); filter < filterPaeth; filter++ {
		if missed[filter] < missed[best] {
			best = filter
		}
	}
	return best
}

func average(left, up byte) byte { return byte((uint(left) + uint(up)) / 2) }

// paeth returns the neighbour nearest to left + up - corner; on a tie, the first in that order.
// The distance goes above the rank and the value in one number, so that choosing needs no
// branch: on a photo a branch here is mispredicted half the time.
func paeth(left, up, corner byte) byte {
	a, b, c := int32(left), int32(up), int32(corner)
	return byte(min(abs(b-c)<<10|a, abs(a-c)<<10|1<<8|b, abs(a+b-2*c)<<10|2<<8|c))
}

func abs(v int32) int32 { return max(v, -v) }
