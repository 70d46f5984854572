// Package weights embeds the shipped networks, and a manifest for each, named after its role.
// docs/model-card.md describes them.
package weights

import "embed"

// Files take no memory until they are read.
//
//go:embed *.onnx *.json
var Files embed.FS
