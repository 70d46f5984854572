package pixels

import "flowrestore/internal/fault"

// The largest image that is read, restored or produced.
const (
	MaxSide   = 1 << 17
	MaxPixels = 1_000_000_000
)

// CheckSize refuses an empty or oversized image. Call it before allocating one.
func CheckSize(what string, width, height int) error {
	if width < 1 || height < 1 {
		return fault.New(fault.ErrArgument, "%s is %dx%d, but must be at least 1x1", what, width, height)
	}
	if width > MaxSide || height > MaxSide || width*height > MaxPixels {
		return fault.New(fault.ErrLimit, "%s is %dx%d, but the limit is %d megapixels and %d pixels a side",
			what, width, height, MaxPixels/1_000_000, MaxSide)
	}
	return nil
}
