package kernel

import (
	"image"
	"slices"

	"flowrestore/internal/picture/raster"
)

// WithoutBackground takes a kernel that was drawn on paper or cropped from a photo, and returns it
// as light on black. One that reaches its picture's edges has no background, and stays as it is.
func WithoutBackground(k *raster.Planes) *raster.Planes {
	if min(k.Rect.Dx(), k.Rect.Dy()) < 5 {
		return k
	}
	const plain = 0.15 // the most that a background varies, as a share of the kernel's contrast
	level, spread := edgeTone(k, k.Rect)
	light, dark := slices.Max(k.Pix)-level, level-slices.Min(k.Pix)
	if spread >= plain*max(light, dark) {
		return k
	}
	sign := float32(1)
	if dark > light {
		sign = -1
	} else if inner, _ := edgeTone(k, k.Rect.Inset(1)); inner-level > max(spread, level/4) {
		return k // still falling at the edge: these are its own tails
	}
	// Noise over the whole background would outweigh the kernel. This is nearly three deviations.
	floor := 2.2 * spread
	k.Map(func(v float32) float32 {
		if v = sign * (v - level); v > floor {
			return v
		}
		return 0
	})
	if floor > 0 {
		const speck = 0.05 // of the heaviest piece
		DropSpecks(k, speck)
	}
	return k
}

// edgeTone returns the median along a rectangle's edge, and the distance from it that takes in four fifths.
func edgeTone(k *raster.Planes, r image.Rectangle) (level, spread float32) {
	var edge []float32
	for i, v := range k.Window(r).Pix {
		if !r.Min.Add(image.Pt(i%r.Dx(), i/r.Dx())).In(r.Inset(1)) {
			edge = append(edge, v)
		}
	}
	slices.Sort(edge)
	level = edge[len(edge)/2]
	for i, v := range edge {
		edge[i] = max(v-level, level-v)
	}
	slices.Sort(edge)
	return level, edge[len(edge)*4/5]
}
