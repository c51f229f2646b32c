// Package gridwright holds the source that the program carries for the authors of method packs.
// The SDK itself is under core.
package gridwright

import "embed"

// Source has the SDK, which cannot be downloaded by its name, and the pack that a new one starts from.
//
//go:embed go.mod go.sum LICENSE core internal examples/starter
var Source embed.FS
