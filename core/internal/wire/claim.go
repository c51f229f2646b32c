package wire

import "github.com/gridwright/gridwright/core/grid"

// ClaimOptions are what a claim's rules hold. A host that does not know one of them refuses the claim.
type ClaimOptions struct {
	grid.Rules
	grid.Losses
}
