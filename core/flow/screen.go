package flow

import (
	"context"
	"math"
)

// Overload is a branch over its limit after an outage.
type Overload struct {
	// Outage and Branch index the case's branches, and Point the vectors of flows.
	Outage, Point, Branch int
	FlowMW                float64
}

// Screen lists the branches over their limits after each outage that is no bridge.
func (n *Network) Screen(ctx context.Context, outages []int, flowsMW [][]float64, limitMW []float64, _ int) ([]Overload, error) {
	var found []Overload
	factors := make([]float64, len(n.arcs))
	for _, k := range outages {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if n.IsBridge(k) {
			continue
		}
		if err := n.OutageFactors(k, factors); err != nil {
			return nil, err
		}
		for point, before := range flowsMW {
			for l, factor := range factors {
				if after := before[l] + factor*before[k]; math.Abs(after) > limitMW[l] && l != k && !n.isLost(l) {
					found = append(found, Overload{k, point, l, after})
				}
			}
		}
	}
	return found, nil
}
