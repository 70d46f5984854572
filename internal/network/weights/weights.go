// Package weights embeds the shipped models. docs/model-card.md describes them.
package weights

import _ "embed"

// Prior is the flow map that removes noise.
//
//go:embed prior.onnx
var Prior []byte

// PriorInt8 is the same network, mostly in 8-bit integers.
//
//go:embed prior-int8.onnx
var PriorInt8 []byte

// Mender is the flow map for what was lost: to reduction, JPEG, holes or mixed damage.
//
//go:embed mender.onnx
var Mender []byte

// MenderInt8 is to Mender as PriorInt8 is to Prior.
//
//go:embed mender-int8.onnx
var MenderInt8 []byte

// Gauge is the small network with which package estimate reads a photo's damage.
//
//go:embed gauge.onnx
var Gauge []byte

// Dust finds specks and scratches.
//
//go:embed dust.onnx
var Dust []byte

// Colours guesses a grey photo's colours. Like the others, it takes no memory until it is read.
//
//go:embed colours.onnx
var Colours []byte
