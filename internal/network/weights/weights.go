// Package weights embeds the shipped models. docs/model-card.md describes them.
package weights

import _ "embed"

// Prior is the ONNX file.
//
//go:embed prior.onnx
var Prior []byte

// PriorInt8 is the same network, mostly in 8-bit integers.
//
//go:embed prior-int8.onnx
var PriorInt8 []byte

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
