// Package weights embeds the shipped model. docs/model-card.md describes it.
package weights

import _ "embed"

// Prior is the ONNX file.
//
//go:embed prior.onnx
var Prior []byte
