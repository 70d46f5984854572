package dust

import (
	"context"
	"image"
	"math"
	"slices"

	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

// Dust on a sensor casts a faint shadow, and so does a cloud. Spots are sought only beyond spotsFrom.
const (
	spotsFrom               = 0.6
	plainSpot, faintestSpot = 0.08, 0.02 // the shares of the light that a spot must take, there and at an amount of 1
	darkestSpot             = 0.25
)

// markSpots whitens the soft, round shadows on calm ground, from about 10 to 130 pixels across.
func markSpots(ctx context.Context, source *pixels.Source, mask *pixels.Image, amount float64) error {
	if amount <= spotsFrom {
		return nil
	}
	least := float32(plainSpot + (faintestSpot-plainSpot)*(amount-spotsFrom)/(1-spotsFrom))
	for _, n := range []int{2, 4, 8} {
		bounds := raster.Reduce(source.Bounds(), n)
		for _, tile := range layout.Tiles(bounds) {
			window := raster.Enlarge(layout.Window(tile, bounds), n).Intersect(source.Bounds())
			colour, known, err := source.Reduced(ctx, window, n)
			if err != nil {
				return err
			}
			light := jfif.Luma(colour).Clone().Map(func(v float32) float32 { return v + 1 }).Multiply(known).Smooth(0.5, 0.25)
			for _, radius := range []int{6, 7, 9} {
				rim, slope := ring(float64(radius), light.Rect.Dx()), ring(float64(radius)/2, light.Rect.Dx())
				beyond, centres := ring(float64(3*radius/2), light.Rect.Dx()), tile.Intersect(light.Rect.Inset(3*radius/2))
				for y := centres.Min.Y; y < centres.Max.Y; y++ {
					for x := centres.Min.X; x < centres.Max.X; x++ {
						at := (y-light.Rect.Min.Y)*light.Rect.Dx() + x - light.Rect.Min.X
						if isSpot(light.Pix, at, rim, slope, least) && isAlone(light.Pix, at, rim, beyond) {
							whitenDisc(mask, image.Pt(x*n+n/2, y*n+n/2), (radius-1)*n)
						}
					}
				}
			}
		}
	}
	return nil
}

const diameters = 8

// ring lists the steps through a plane's samples to half of a circle.
func ring(radius float64, stride int) (steps [diameters]int) {
	for i := range steps {
		sin, cos := math.Sincos(math.Pi * float64(i) / diameters)
		steps[i] = int(math.Round(radius*sin))*stride + int(math.Round(radius*cos))
	}
	return steps
}

// isSpot reports that a place is darker than its rim by as much along every diameter, and still shaded half way out.
func isSpot(light []float32, at int, rim, slope [diameters]int, least float32) bool {
	const dimmest = 0.5 // of 2
	var depths, halfway [diameters]float32
	for i, step := range rim {
		ground := (light[at+step] + light[at-step]) / 2
		if depths[i] = 1 - light[at]/ground; ground < dimmest || depths[i] < least || depths[i] > darkestSpot {
			return false
		}
		near, far := light[at+slope[i]], light[at-slope[i]]
		if halfway[i] = 1 - (near+far)/2/ground; max(light[at+step], light[at-step])-ground > 0.6*depths[i]*ground {
			return false
		}
	}
	shallowest, deepest := slices.Min(depths[:]), slices.Max(depths[:])
	return shallowest > 0.6*deepest && slices.Min(halfway[:]) > 0.25*shallowest && slices.Max(halfway[:])-slices.Min(halfway[:]) < 0.5*deepest
}

// isAlone reports that the ground around a spot is far calmer than the spot is deep. An eye has a brow and a nose beside it.
func isAlone(light []float32, at int, rim, beyond [diameters]int) bool {
	var grounds []float32 // Each is the mean of two opposite places, so that a sky may lighten towards one side.
	for i := range diameters {
		grounds = append(grounds, (light[at+rim[i]]+light[at-rim[i]])/2, (light[at+beyond[i]]+light[at-beyond[i]])/2)
	}
	return slices.Max(grounds)-slices.Min(grounds) < 0.3*(slices.Max(grounds)-light[at])
}

func whitenDisc(mask *pixels.Image, centre image.Point, radius int) {
	for dy := -radius; dy <= radius; dy++ {
		dx := int(math.Sqrt(float64(radius*radius - dy*dy)))
		whiten(mask, image.Rect(-dx, dy, dx+1, dy+1).Add(centre))
	}
}
