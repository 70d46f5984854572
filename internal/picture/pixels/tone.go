package pixels

import "math"

// The network knows gamma-encoded values from black to white. Values up to half that range beyond
// reach it as they are; past that they are compressed logarithmically, and expanded afterwards.
const (
	knee     = 2    // in [-1, 1] units
	kneeRate = 0.25 // how quickly the compression sets in
)

// encode takes a stored value to the [-1, 1] scale.
func encode(v float32, linear bool) float32 {
	if !linear && v >= (1-knee)/2.0 && v <= (1+knee)/2.0 {
		return 2*v - 1
	}
	return encodeCurved(v, linear) // apart, so that the usual case is inlined
}

func encodeCurved(v float32, linear bool) float32 {
	u := float64(v)
	if linear {
		u = math.Copysign(ToSRGB(math.Abs(u)), u)
	}
	if u = 2*u - 1; math.Abs(u) > knee {
		u = math.Copysign(knee+kneeRate*math.Log1p((math.Abs(u)-knee)/kneeRate), u)
	}
	return float32(u)
}

// decode undoes encode.
func decode(v float32, linear bool) float32 {
	if !linear && v >= -knee && v <= knee {
		return (v + 1) / 2
	}
	return decodeCurved(v, linear)
}

func decodeCurved(v float32, linear bool) float32 {
	u := float64(v)
	if math.Abs(u) > knee {
		u = math.Copysign(knee+kneeRate*math.Expm1((math.Abs(u)-knee)/kneeRate), u)
	}
	if u = (u + 1) / 2; linear {
		u = math.Copysign(FromSRGB(math.Abs(u)), u)
	}
	return float32(min(max(u, -math.MaxFloat32), math.MaxFloat32))
}
