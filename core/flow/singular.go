package flow

import (
	"fmt"
	"math"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
)

// singularFault explains angles, by slot, that need no injection.
func (n *Network) singularFault(angles []float64) error {
	var fault grid.Fault
	if ids := n.cancelling(angles); len(ids) > 0 {
		fault.Problem = "the reactances of branches " + listed(ids) + " cancel, so their flows are undetermined"
		fault.Remedy = "correct the negative x_pu"
	} else {
		fault = branchFault(n.stiffest(angles), "has a reactance too small to compute with", "set its x_pu to 0")
	}
	if len(n.lost) > 0 {
		var lost []string
		for _, k := range n.lost {
			lost = append(lost, n.c.Branches[k].ID)
		}
		fault.Problem = "without " + listed(lost) + ", " + fault.Problem
	}
	return grid.Faults{fault}
}

// cancelling lists the branches that carry flow at the angles, if one of them has a negative reactance.
func (n *Network) cancelling(angles []float64) (ids []string) {
	flow := func(a arc) float64 { return math.Abs(a.mwPerRad * (angles[a.from] - angles[a.to])) }
	most, negative := 0.0, false
	for _, a := range n.arcs {
		most = max(most, flow(a))
	}
	for k, a := range n.arcs {
		if flow(a) > 1e-6*most {
			ids, negative = append(ids, n.c.Branches[k].ID), negative || a.mwPerRad < 0
		}
	}
	if !negative {
		return nil
	}
	return ids
}

// stiffest is the branch whose susceptance swamps that of the others where the angles are not 0.
func (n *Network) stiffest(angles []float64) *grid.Branch {
	best, most := 0, 0.0
	for k, a := range n.arcs {
		if weight := math.Abs(a.mwPerRad * angles[a.from]); a.conducts() && weight > most {
			best, most = k, weight
		}
	}
	return &n.c.Branches[best]
}

// listed joins ids for a message, and counts those that would make it too long.
func listed(ids []string) string {
	const most = 12
	if len(ids) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(ids[:most], ", "), len(ids)-most)
	}
	return strings.Join(ids, ", ")
}
