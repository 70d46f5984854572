package pixels

import "math"

// ToSRGB applies sRGB's curve to linear light.
func ToSRGB(v float64) float64 {
	if v <= 0.0031308 {
		return 12.92 * v
	}
	return 1.055*math.Exp(math.Log(v)/2.4) - 0.055
}

// FromSRGB undoes ToSRGB.
func FromSRGB(v float64) float64 {
	if v <= 12.92*0.0031308 {
		return v / 12.92
	}
	return math.Exp(2.4 * math.Log((v+0.055)/1.055))
}
