// Package weights embeds the shipped model. docs/model-card.md describes it.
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

// NoiseRegression is the layers with which package estimate reads a photo's noise, as JSON.
//
//go:embed noise.json
var NoiseRegression []byte
